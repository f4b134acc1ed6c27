import { Download, Upload } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { ActionStatus, Button, Card, ErrorNote, Form, Row, Screen, TextField, toast } from '../../components';
import { t } from '../../language';
import { useAction, useTask } from '../../state/action';
import { chooseFile, readFile, saveFile } from '../../state/files';
import { importLabels } from '../import/import-labels';
import { SearchDeeperButton } from '../overview/search-deeper';
import { ExportCard } from './export-card';
import { RecoveryFiles } from './recovery-files';
import { DeleteDialog, RescanDialog } from './wallet-dialogs';

function NameCard({ wallet }: { wallet: WalletView }): ReactElement {
  const [name, setName] = useState(wallet.name);
  const rename = useAction('wallet.update', () => toast(t('Renamed')));
  const changed = name.trim() !== '' && name.trim() !== wallet.name;
  return (
    <Card>
      <Form onSubmit={() => changed && void rename.run({ wallet: wallet.id, name })}>
        <Row align="end">
          <div className="grow">
            <TextField label={t('Wallet name')} maxLength={100} value={name} onChange={setName} />
          </div>
          <Button type="submit" disabled={!changed} busy={rename.pending}>
            {t('Rename')}
          </Button>
        </Row>
        <ErrorNote error={rename.error} />
      </Form>
    </Card>
  );
}

function BooksCard({ wallet }: { wallet: WalletView }): ReactElement {
  const history = useAction('file.historyCsv', saveFile);
  const labelsOut = useAction('label.export', saveFile);
  const labelsIn = useTask(async (call, file: File) => importLabels(call, wallet.id, (await readFile(file)).bytes));
  return (
    <Card
      title={t('History and labels')}
      description={t('History opens in a spreadsheet. Labels go to and from other wallets (BIP-329).')}
    >
      <Row wrap>
        <Button icon={Download} busy={history.pending} onClick={() => void history.run({ wallet: wallet.id })}>
          {t('Save history as CSV')}
        </Button>
        <Button icon={Download} busy={labelsOut.pending} onClick={() => void labelsOut.run({ wallet: wallet.id })}>
          {t('Export labels')}
        </Button>
        <Button
          icon={Upload}
          busy={labelsIn.pending}
          onClick={() => void chooseFile().then((file) => file && labelsIn.run(file))}
        >
          {t('Import labels')}
        </Button>
      </Row>
      <ActionStatus action={labelsIn} />
      <ErrorNote error={history.error ?? labelsOut.error} />
    </Card>
  );
}

export function WalletSettingsScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const [dialog, setDialog] = useState<'rescan' | 'delete' | null>(null);
  return (
    <Screen title={t('Wallet settings')} terms={['descriptor']}>
      <NameCard wallet={wallet} />
      <Card
        title={t('Recovery kit')}
        description={t(
          'A page to print and keep with each key. With it and enough keys, the money can be recovered even without Quorate. It holds no secret, but it shows your balance.',
        )}
      >
        <RecoveryFiles wallet={wallet} />
      </Card>
      <ExportCard wallet={wallet} />
      <BooksCard wallet={wallet} />
      <Card
        title={t('Search the chain again')}
        description={t(
          'If money is missing: rescan for older payments, or search deeper for addresses that another program skipped to.',
        )}
        actions={
          <Row>
            <SearchDeeperButton walletId={wallet.id} />
            <Button onClick={() => setDialog('rescan')}>{t('Rescan')}</Button>
          </Row>
        }
      />
      <Card
        title={t('Delete this wallet')}
        description={t('It is removed from this computer. Its money stays where it is.')}
        actions={<Button onClick={() => setDialog('delete')}>{t('Delete')}</Button>}
      />
      {dialog === 'rescan' && <RescanDialog wallet={wallet} onClose={() => setDialog(null)} />}
      {dialog === 'delete' && <DeleteDialog wallet={wallet} onClose={() => setDialog(null)} />}
    </Screen>
  );
}

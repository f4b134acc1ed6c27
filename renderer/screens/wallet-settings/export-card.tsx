import { Download, QrCode } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import type { WalletFormat } from '../../../shared/api/files';
import type { WalletView } from '../../../shared/api/wallets';
import { fileStem } from '../../../shared/text';
import { Button, Callout, Card, Dialog, Disclosure, ErrorNote, Loaded, Row, SelectField } from '../../components';
import { AnimatedQr } from '../../components/qr';
import { said, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { saveFile } from '../../state/files';

export function ExportCard({ wallet }: { wallet: WalletView }): ReactElement {
  const options = useApi('file.exportOptions', { wallet: wallet.id });
  const [format, setFormat] = useState<WalletFormat>('descriptor');
  const [shown, setShown] = useState<OutFile | null>(null);
  const save = useAction('file.exportWallet', saveFile);
  const show = useAction('file.exportWallet', setShown);
  const request = { wallet: wallet.id, format };
  const refusal = options.data?.formats.find((one) => one.format === format)?.refusal;
  const deviceRefusals = options.data?.devices.flatMap((one) => one.refusal ?? []) ?? [];
  return (
    <Card
      title={t('Export to another program')}
      description={t('An export holds public keys only: it can watch, and not spend.')}
    >
      <Loaded query={options}>
        {({ formats }) => (
          <Row align="end">
            <div className="grow">
              <SelectField
                label={t('Format')}
                value={format}
                options={formats.map((one) => ({
                  value: one.format,
                  label: one.refusal ? t('{title} (not possible)', { title: one.title }) : one.title,
                }))}
                onChange={setFormat}
              />
            </div>
            <Button
              icon={Download}
              disabled={Boolean(refusal)}
              busy={save.pending}
              onClick={() => void save.run(request)}
            >
              {t('Save')}
            </Button>
            <Button
              icon={QrCode}
              disabled={Boolean(refusal)}
              busy={show.pending}
              onClick={() => void show.run(request)}
            >
              {t('Show as QR')}
            </Button>
          </Row>
        )}
      </Loaded>
      {refusal && <Callout tone="warn">{said(refusal)}</Callout>}
      <ErrorNote error={save.error ?? show.error} />
      {deviceRefusals.length > 0 && (
        <Disclosure summary={t('Devices that cannot take this wallet')}>
          <ul className="bullets muted">
            {deviceRefusals.map((reason) => (
              <li key={reason}>{said(reason)}</li>
            ))}
          </ul>
        </Disclosure>
      )}
      {shown && (
        <Dialog title={t('Scan the wallet')} size="wide" onClose={() => setShown(null)}>
          <AnimatedQr
            bytes={shown.bytes}
            kind={shown.fileName.endsWith('.json') ? 'json' : 'text'}
            label={t('The wallet as a QR code')}
            fileName={fileStem(wallet.name)}
          />
        </Dialog>
      )}
    </Card>
  );
}

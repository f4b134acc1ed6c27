import { type ReactElement, type ReactNode, useEffect, useRef, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import type { OutFile } from '../../../shared/api/define';
import type { ImportReport } from '../../../shared/api/wallets';
import { hasCode } from '../../../shared/errors';
import { Button, Callout, Card, ErrorNote, Facts, Form, Screen, TextField } from '../../components';
import { ContentInput, contentOf } from '../../components/content-input';
import { said, t } from '../../language';
import { useAction, useTask } from '../../state/action';
import { navigate } from '../../state/navigation';
import { WalletSummary } from '../cosigners/wallet-summary';
import { startScan } from '../overview/scan-state';
import { StepActions } from '../setup/stepper';
import { useScanFrom } from './scan-from';

interface Source {
  content: Uint8Array;
  /** A cosigner's, which opens an encrypted backup. */
  key?: Uint8Array;
}

interface Found {
  source: Source;
  preview: ResultOf<'wallet.previewImport'>;
}

function AlsoInFile({ taken, left }: ImportReport): ReactNode {
  const lists = [
    [t('Taken'), taken],
    [t('Not taken'), left],
  ] as const;
  const items = lists.flatMap(([term, lines]): [string, ReactNode][] =>
    lines.length > 0 ? [[term, lines.map((line) => <div key={line}>{said(line)}</div>)]] : [],
  );
  return (
    items.length > 0 && (
      <Card title={t('Also in the file')}>
        <Facts items={items} />
      </Card>
    )
  );
}

function ConfirmImport({ source, preview, onBack }: Found & { onBack(): void }): ReactElement {
  const [name, setName] = useState(preview.suggestedName?.slice(0, 100) ?? '');
  const nameField = useRef<HTMLInputElement>(null);
  const [tried, setTried] = useState(false);
  const { fields, since } = useScanFrom(t('Your node searches the whole chain, which can take hours.'), preview.start);
  const add = useAction('wallet.import', ({ id }) => {
    startScan(id);
    navigate({ screen: 'overview', walletId: id });
  });
  const submit = (): void => {
    setTried(true);
    if (!name.trim()) nameField.current?.focus();
    else if (since !== null) void add.run({ name, ...source, since });
  };
  return (
    <Form onSubmit={submit}>
      <Card>
        <TextField
          ref={nameField}
          label={t('Wallet name')}
          maxLength={100}
          value={name}
          error={tried && !name.trim() ? t('Give the wallet a name.') : null}
          onChange={setName}
        />
        {fields}
      </Card>
      <AlsoInFile {...preview} />
      <WalletSummary wallet={preview} />
      <ErrorNote error={add.error} />
      <StepActions>
        <Button onClick={onBack}>{t('Choose another file')}</Button>
        <Button type="submit" variant="primary" disabled={since === null} busy={add.pending}>
          {t('Import the wallet')}
        </Button>
      </StepActions>
    </Form>
  );
}

export function ImportWalletScreen({ file }: { file?: OutFile }): ReactElement {
  const [found, setFound] = useState<Found | null>(null);
  const [sealed, setSealed] = useState<{ content: Uint8Array; advice: string } | null>(null);
  const read = useTask(async (call, given: OutFile) => {
    const bytes = await contentOf(given);
    const source = sealed ? { content: sealed.content, key: bytes } : { content: bytes };
    try {
      setFound({ source, preview: await call('wallet.previewImport', source) });
    } catch (error) {
      if (!hasCode(error, 'key-needed')) throw error;
      setSealed({ content: bytes, advice: error.message });
    }
  });
  const startOver = (): void => {
    setFound(null);
    setSealed(null);
    read.reset();
  };
  useEffect(() => void (file && read.run(file)), [file]);
  return (
    <Screen
      title={t('Import a wallet')}
      description={
        found
          ? t('Check that this is the wallet that you expect.')
          : t(
              'Give it the wallet’s descriptor, the line of text that lists its public keys, or the file that another wallet program exports.',
            )
      }
      back={{ label: t('Add a wallet'), to: { screen: 'add-wallet' } }}
      terms={['descriptor']}
      width="narrow"
    >
      {found ? (
        <ConfirmImport {...found} onBack={startOver} />
      ) : (
        <Card>
          {sealed ? (
            <>
              <Callout actions={<Button onClick={startOver}>{t('Choose another backup')}</Button>}>
                {sealed.advice}
              </Callout>
              <ContentInput
                key="key"
                what={t('the key')}
                placeholder="xpub…"
                submitLabel={t('Open the backup')}
                action={read}
              />
            </>
          ) : (
            <ContentInput
              what={t('the descriptor')}
              placeholder="wsh(sortedmulti(2,…"
              submitLabel={t('Continue')}
              action={read}
            />
          )}
        </Card>
      )}
    </Screen>
  );
}

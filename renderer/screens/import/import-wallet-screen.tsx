import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import type { OutFile } from '../../../shared/api/define';
import { Button, Card, ErrorNote, Form, Screen, TextField } from '../../components';
import { ContentInput, contentOf } from '../../components/content-input';
import { useAction, useTask } from '../../state/action';
import { navigate } from '../../state/navigation';
import { WalletSummary } from '../cosigners/wallet-summary';
import { startScan } from '../overview/scan-state';
import { StepActions } from '../setup/stepper';
import { useScanFrom } from './scan-from';

interface Found {
  content: Uint8Array;
  preview: ResultOf<'wallet.previewImport'>;
}

function ConfirmImport({ content, preview, onBack }: Found & { onBack(): void }): ReactElement {
  const [name, setName] = useState(preview.suggestedName?.slice(0, 100) ?? '');
  const nameField = useRef<HTMLInputElement>(null);
  const [tried, setTried] = useState(false);
  const { fields, since } = useScanFrom(
    'Your node searches from the date in the file, or else the whole chain, which can take hours.',
  );
  const add = useAction('wallet.import', ({ id }) => {
    startScan(id);
    navigate({ screen: 'overview', walletId: id });
  });
  const submit = (): void => {
    setTried(true);
    if (!name.trim()) nameField.current?.focus();
    else if (since !== null) void add.run({ name, content, since });
  };
  return (
    <Form onSubmit={submit}>
      <Card>
        <TextField
          ref={nameField}
          label="Wallet name"
          maxLength={100}
          value={name}
          error={tried && !name.trim() ? 'Give the wallet a name.' : null}
          onChange={setName}
        />
        {fields}
      </Card>
      <WalletSummary wallet={preview} />
      <ErrorNote error={add.error} />
      <StepActions>
        <Button onClick={onBack}>Choose another file</Button>
        <Button type="submit" variant="primary" disabled={since === null} busy={add.pending}>
          Import the wallet
        </Button>
      </StepActions>
    </Form>
  );
}

export function ImportWalletScreen({ file }: { file?: OutFile }): ReactElement {
  const [found, setFound] = useState<Found | null>(null);
  const read = useTask(async (call, given: OutFile) => {
    const content = await contentOf(given);
    return { content, preview: await call('wallet.previewImport', { content }) };
  }, setFound);
  useEffect(() => void (file && read.run(file)), [file]);
  return (
    <Screen
      title="Import a wallet"
      description={
        found
          ? 'Check that this is the wallet that you expect.'
          : 'Give it the wallet’s descriptor, the line of text that lists its public keys, or the file that another wallet program exports.'
      }
      back={{ label: 'Add a wallet', to: { screen: 'add-wallet' } }}
      width="narrow"
    >
      {found ? (
        <ConfirmImport {...found} onBack={() => setFound(null)} />
      ) : (
        <Card>
          <ContentInput what="the descriptor" placeholder="wsh(sortedmulti(2,…" submitLabel="Continue" action={read} />
        </Card>
      )}
    </Screen>
  );
}

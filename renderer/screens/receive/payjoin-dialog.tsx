import { type ReactElement, useState } from 'react';
import { AmountField, ErrorNote, FormDialog, readAmountText, TextField } from '../../components';
import { useAction } from '../../state/action';
import { useUnit } from '../../state/preferences';
import { useSession } from '../../state/session';

export function PayjoinDialog({ walletId, onClose }: { walletId: string; onClose(): void }): ReactElement {
  const local = useSession().network === 'regtest';
  const [amount, setAmount] = useState('');
  const [unit, setUnit] = useState(useUnit());
  const [label, setLabel] = useState('');
  const [endpoint, setEndpoint] = useState('');
  const [port, setPort] = useState('');
  const [tried, setTried] = useState(false);
  const listen = useAction('payjoin.listen', onClose);

  const { sats } = readAmountText(amount, unit);
  const noEndpoint = !local && !endpoint.trim();
  const badPort = port ? !/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65535 : endpoint.trim() !== '';
  const submit = (): void => {
    setTried(true);
    if (!sats || noEndpoint || badPort) return;
    const route = { endpoint: endpoint.trim() || undefined, port: Number(port) };
    void listen.run({ wallet: walletId, sats, label: label.trim() || undefined, ...route });
  };
  return (
    <FormDialog
      title="Receive with payjoin"
      description="Have your signers at hand: once the payer sends, you have under a minute to sign. If you miss it, you are paid in the ordinary way."
      submitLabel="Start listening"
      busy={listen.pending}
      onSubmit={submit}
      onClose={onClose}
    >
      <AmountField
        label="Amount"
        error={tried && !amount.trim() ? 'A payjoin request needs an amount.' : null}
        value={amount}
        unit={unit}
        onChange={setAmount}
        onUnitChange={setUnit}
      />
      <TextField
        label="Label (optional)"
        hint="The payer sees it too."
        maxLength={1000}
        value={label}
        onChange={setLabel}
      />
      <TextField
        label="Web address that the payer reaches you at"
        placeholder={local ? 'Optional on this network' : 'https://… or http://….onion'}
        hint="An HTTPS or onion address of your own, set up to forward to this computer."
        error={tried && noEndpoint ? 'The payer’s wallet needs an address to reach you at.' : null}
        value={endpoint}
        onChange={setEndpoint}
      />
      <TextField
        label="Port that it forwards to"
        inputMode="numeric"
        hint="Quorate listens on 127.0.0.1 only, and only for this one payment."
        error={tried && badPort ? 'Enter the port, a number from 1 to 65535.' : null}
        value={port}
        onChange={setPort}
      />
      <ErrorNote error={listen.error} />
    </FormDialog>
  );
}

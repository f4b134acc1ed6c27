import { type ReactElement, useState } from 'react';
import { AmountField, ErrorNote, Findings, FormDialog, RadioCards, readAmountText, TextField } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { useUnit } from '../../state/preferences';
import { useSession } from '../../state/session';
import { ServerField } from './payjoin-server-field';

const WAYS = [
  {
    value: 'mailbox',
    label: t('Through a directory'),
    description: t('The payer leaves an encrypted offer in a mailbox, and your signers have a day.'),
  },
  {
    value: 'server',
    label: t('At a server of my own'),
    description: t('For older wallets. Have your signers at hand: they get under a minute.'),
  },
] as const;

export function PayjoinDialog({ walletId, onClose }: { walletId: string; onClose(): void }): ReactElement {
  const local = useSession().network === 'regtest';
  const [amount, setAmount] = useState('');
  const [unit, setUnit] = useState(useUnit());
  const [label, setLabel] = useState('');
  const [endpoint, setEndpoint] = useState('');
  const [port, setPort] = useState('');
  const [tried, setTried] = useState(false);
  const [way, setWay] = useState<(typeof WAYS)[number]['value']>('mailbox');
  const [typed, setTyped] = useState<{ directory?: string; relay?: string }>({});
  const remembered = useApi('payjoin.servers', {}).data;
  const directory = typed.directory ?? remembered?.directory ?? '';
  const relay = typed.relay ?? remembered?.relay ?? '';
  const obstacles = useApi('payjoin.obstacles', { wallet: walletId }).data?.findings ?? [];
  const listen = useAction('payjoin.listen', onClose);
  const open = useAction('payjoin.open', onClose);

  const { sats } = readAmountText(amount, unit);
  const noEndpoint = !local && !endpoint.trim();
  const badPort = port ? !/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65535 : endpoint.trim() !== '';
  const submit = (): void => {
    setTried(true);
    if (way === 'mailbox') {
      if (sats && directory.trim() && relay.trim())
        void open.run({ wallet: walletId, sats, label: label.trim(), directory, relay });
      return;
    }
    if (!sats || noEndpoint || badPort) return;
    const route = { endpoint: endpoint.trim() || undefined, port: Number(port) };
    void listen.run({ wallet: walletId, sats, label: label.trim() || undefined, ...route });
  };
  return (
    <FormDialog
      title={t('Receive with payjoin')}
      description={t(
        'Your signers add a coin of this wallet to the payer’s transaction. If they do not sign in time, you are paid in the ordinary way.',
      )}
      submitLabel={way === 'mailbox' ? t('Make the request') : t('Start listening')}
      busy={listen.pending || open.pending}
      onSubmit={submit}
      onClose={onClose}
    >
      <Findings findings={obstacles} />
      <AmountField
        label={t('Amount')}
        error={tried && !amount.trim() ? t('A payjoin request needs an amount.') : null}
        value={amount}
        unit={unit}
        onChange={setAmount}
        onUnitChange={setUnit}
      />
      <TextField
        label={t('Label (optional)')}
        hint={t('The payer sees it too.')}
        maxLength={1000}
        value={label}
        onChange={setLabel}
      />
      <RadioCards label={t('How the payer reaches you')} value={way} options={WAYS} onChange={setWay} />
      {way === 'mailbox' && (
        <>
          <ServerField
            what="directory"
            value={directory}
            insist={tried}
            onChange={(text) => setTyped({ ...typed, directory: text })}
          />
          <ServerField
            what="relay"
            value={relay}
            insist={tried}
            onChange={(text) => setTyped({ ...typed, relay: text })}
          />
        </>
      )}
      {way === 'server' && (
        <>
          <TextField
            label={t('Web address that the payer reaches you at')}
            placeholder={local ? t('Optional on this network') : 'https://… or http://….onion'}
            hint={t('An HTTPS or onion address of your own, set up to forward to this computer.')}
            error={tried && noEndpoint ? t('The payer’s wallet needs an address to reach you at.') : null}
            value={endpoint}
            onChange={setEndpoint}
          />
          <TextField
            label={t('Port that it forwards to')}
            inputMode="numeric"
            hint={t('Quorate listens on 127.0.0.1 only, and only for this one payment.')}
            error={tried && badPort ? t('Enter the port, a number from 1 to 65535.') : null}
            value={port}
            onChange={setPort}
          />
        </>
      )}
      <ErrorNote error={way === 'mailbox' ? open.error : listen.error} />
    </FormDialog>
  );
}

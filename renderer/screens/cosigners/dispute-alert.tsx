import { type ReactElement, type ReactNode, useState } from 'react';
import type { Dispute } from '../../../shared/api/disputes';
import type { WalletView } from '../../../shared/api/wallets';
import { Address, Button, Callout, ErrorNote, Facts, FormDialog, Steps, TextField, UserText } from '../../components';
import { rich, t } from '../../language';
import { useAction } from '../../state/action';
import { formatDate } from '../../state/dates';

const WHAT_TO_CHECK = [
  t('Check that the device had this very wallet open, on the same network, at the same receiving address number.'),
  t('Compare the address on another cosigner’s device.'),
  t(
    'If it still differs, a key may have been swapped. Leave this warning on, and make a new wallet on a computer that you trust.',
  ),
];

interface DisputeProps {
  wallet: WalletView;
  dispute: Dispute;
}

function nameOf({ wallet, dispute }: DisputeProps): ReactElement {
  return <UserText>{wallet.cosigners.find(({ keyIndex }) => keyIndex === dispute.keyIndex)?.name ?? ''}</UserText>;
}

function ExplainDialog({ onClose, ...props }: DisputeProps & { onClose(): void }): ReactElement {
  const { keyIndex, address, index, shown } = props.dispute;
  const [explanation, setExplanation] = useState('');
  const [tried, setTried] = useState(false);
  const clear = useAction('dispute.clear', onClose);
  const submit = (): void => {
    setTried(true);
    if (explanation.trim()) void clear.run({ wallet: props.wallet.id, keyIndex, explanation });
  };
  const addresses: [string, ReactNode][] = [
    [t('Quorate’s number {index}', { index }), <Address key="ours" value={address} differsFrom={shown ?? undefined} />],
  ];
  if (shown) addresses.push([t('The device’s'), <Address key="shown" value={shown} differsFrom={address} />]);
  return (
    <FormDialog
      title={rich('Why did {nameOf} show another address?', { nameOf: nameOf(props) })}
      submitLabel={t('Clear the warning')}
      busy={clear.pending}
      onSubmit={submit}
      onClose={onClose}
    >
      <Facts items={addresses} />
      <Steps items={WHAT_TO_CHECK} />
      <TextField
        label={t('The cause that you found')}
        hint={t('It is kept with the wallet. This cosigner then confirms the first address again.')}
        maxLength={1000}
        value={explanation}
        error={tried && !explanation.trim() ? t('Say why the addresses differed.') : null}
        onChange={setExplanation}
      />
      <ErrorNote error={clear.error} />
    </FormDialog>
  );
}

/** Stands above every screen of a wallet whose address a device has contradicted. */
export function DisputeAlert({ wallet }: { wallet: WalletView }): ReactNode {
  const [explaining, setExplaining] = useState(false);
  const [dispute] = wallet.disputes;
  if (!dispute) return null;
  const explain = (
    <Button size="small" onClick={() => setExplaining(true)}>
      {t('Look into it')}
    </Button>
  );
  return (
    <aside className="stage-alert" aria-label={t('Disputed address')}>
      <Callout tone="danger" title={t('Do not send money to this wallet')} actions={explain}>
        <p>
          {rich('On {date}, {nameOf} showed a different address. A key may have been swapped.', {
            date: formatDate(dispute.raisedAt),
            nameOf: nameOf({ wallet, dispute }),
          })}
        </p>
      </Callout>
      {explaining && <ExplainDialog wallet={wallet} dispute={dispute} onClose={() => setExplaining(false)} />}
    </aside>
  );
}

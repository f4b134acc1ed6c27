import { Usb } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Review } from '../../../shared/api/payments';
import type { ProofView } from '../../../shared/api/proofs';
import type { WalletView } from '../../../shared/api/wallets';
import { rich, t } from '../../language';
import { useApi } from '../../state/api';
import { Address, Amount, Button, Callout, Row, Stack, toast } from '..';
import { announceReady } from './approval';
import { WithCommand } from './command';
import type { Via } from './device-button';
import { useDeviceTask } from './device-task';
import { RegtestNote } from './regtest-note';
import { WalletProgress } from './wallet-progress';

interface Props {
  wallet: WalletView;
  via: Via;
  subject: { kind: 'payment' | 'proof'; id: string; musig?: Review['musig'] };
  /** What the device will show for a proof. */
  reminder?: ReactNode;
  onSigned?(): void;
}

const METHODS = {
  ledger: { payment: 'ledger.sign', proof: 'ledger.signProof' },
  usb: { payment: 'external.sign', proof: 'external.signProof' },
} as const;
const TITLES: Record<Via, string> = { ledger: t('Sign with Ledger'), usb: t('Sign with USB device') };
const MOST_SHOWN = 20;

function PaymentComparison({ id }: { id: string }): ReactNode {
  const { data: review } = useApi('payment.show', { id });
  if (!review) return null;
  const paid = review.outputs.filter(({ role }) => role !== 'change').map((output, at) => ({ ...output, at }));
  return (
    <>
      <dl className="device-compare">
        {paid.slice(0, MOST_SHOWN).map(({ address, sats, at }) => (
          <div key={at}>
            <dt className="strong">{rich('{amount} to', { amount: <Amount sats={sats} /> })}</dt>
            <dd>{address ? <Address value={address} /> : t('Data (OP_RETURN)')}</dd>
          </div>
        ))}
        {review.feeSats !== null && (
          <div>
            <dt className="strong">{t('Fee')}</dt>
            <dd>
              <Amount sats={review.feeSats} />
            </dd>
          </div>
        )}
      </dl>
      <p className="muted small">
        {paid.length > MOST_SHOWN &&
          `${t('The review lists the other {paid} recipients.', { paid: paid.length - MOST_SHOWN })} `}
        {t('Trust the device over this screen: if it shows any other recipient or amount, reject.')}
      </p>
      <RegtestNote addresses={paid.map(({ address }) => address)} />
    </>
  );
}

function Signing(props: Props): ReactNode {
  const { wallet, via, subject, reminder, onSigned } = props;
  const onDone = (after: Review | ProofView): void => {
    if ('musig' in after && after.musig?.round === 1) announceReady(after);
    else toast(t('Signature added and verified'));
    onSigned?.();
  };
  const task = useDeviceTask((call) => call(METHODS[via][subject.kind], { id: subject.id }), { onDone });
  if (task.state.phase === 'idle' || task.state.phase === 'done') {
    return (
      <Stack>
        <p>
          {via === 'ledger'
            ? t('Plug in the device and unlock it, then open the Bitcoin app.')
            : t('Plug in the device and unlock it.')}{' '}
          {t('It shows what it is asked to sign, and signs only once you approve there.')}
        </p>
        {subject.musig?.round === 1 && (
          <p className="muted">
            {t(
              'In round 1 the device shows nothing. If it is the last to get ready, it goes straight on to show the payment.',
            )}
          </p>
        )}
        {subject.kind === 'proof' && <Callout title={t('What the device should show')}>{reminder}</Callout>}
        <Row>
          <Button variant="primary" icon={Usb} onClick={() => task.start()}>
            {TITLES[via]}
          </Button>
        </Row>
      </Stack>
    );
  }
  const compare = (): ReactElement =>
    subject.kind === 'payment' ? <PaymentComparison id={subject.id} /> : <p className="muted">{reminder}</p>;
  return <WalletProgress wallet={wallet} task={task} compare={compare} />;
}

export function DeviceSigner(props: Props): ReactElement {
  return (
    <WithCommand needed={props.via === 'usb'}>
      <Signing {...props} />
    </WithCommand>
  );
}

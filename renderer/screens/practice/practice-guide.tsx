import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, IconButton } from '../../components';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate, type Route } from '../../state/navigation';
import { useShared } from '../../state/value';
import { guideShown, useFaucet, useMiner } from './actions';
import { LESSON_COUNT, nextLesson } from './lessons';

const LESSON_SATS = 2_500_000;
const LESSON_FEE_RATE_SAT_PER_VB = 2;

export function PracticeGuide({ wallet, route }: { wallet: WalletView | undefined; route: Route }): ReactNode {
  const shown = useShared(guideShown);
  const balance = useApi('chain.balance', wallet ? { wallet: wallet.id } : null).data;
  const payments = useApi('payment.list', wallet ? { wallet: wallet.id } : null).data?.payments;
  const faucet = useFaucet();
  const miner = useMiner();
  const pay = useTask(async (call, walletId: string) => {
    const { address } = await call('practice.recipient', {});
    const { uri } = await call('spend.writeRequest', { address, sats: LESSON_SATS, label: t('A bicycle') });
    navigate({ screen: 'send', walletId, draft: { text: uri } });
  });
  const tamper = useTask(async (call, walletId: string) => {
    const { address } = await call('practice.recipient', {});
    const { id } = await call('spend.create', {
      wallet: walletId,
      recipients: [{ to: address, sats: LESSON_SATS }],
      feeRateSatPerVb: LESSON_FEE_RATE_SAT_PER_VB,
    });
    // With the honest original gone, the forgery is the only thing wrong with the copy.
    const forged = await call('practice.tamper', { id }).finally(() => call('payment.delete', { id }));
    navigate({ screen: 'payment', walletId, id: forged.id });
  });
  if (!shown || !wallet || !balance || !payments || !('walletId' in route) || route.screen === 'secure') return null;

  const shownPaymentId = route.screen === 'payment' ? route.id : null;
  const { step, title, text, action, paymentId } = nextLesson(balance, payments, shownPaymentId);
  const tasks = { faucet, pay, tamper, mine: { ...miner, run: () => miner.run(1) } };
  const filledIn = action?.does === 'pay' && route.screen === 'send' && route.draft !== undefined;
  const task = action && !filledIn ? tasks[action.does] : undefined;
  return (
    <aside className="guide" aria-label={t('Practice guide')}>
      <div className="grow" aria-live="polite">
        {step !== null && (
          <span className="guide-step">{`${t('{step} of {lessonCount}', { step, lessonCount: LESSON_COUNT })} `}</span>
        )}
        <span className="strong">{title}</span>
        <p className={task?.error ? 'field-error' : 'guide-text'}>
          {task?.error?.message ?? (filledIn ? t('Choose a fee (2 sat/vB will do), then go on to the review.') : text)}
        </p>
      </div>
      {task && (
        <Button variant="primary" busy={task.pending} onClick={() => void task.run(wallet.id)}>
          {action?.label}
        </Button>
      )}
      {paymentId && paymentId !== shownPaymentId && (
        <Button variant="primary" onClick={() => navigate({ screen: 'payment', walletId: wallet.id, id: paymentId })}>
          {t('Open the payment')}
        </Button>
      )}
      <IconButton icon={X} label={t('Hide the guide')} onClick={() => guideShown.set(false)} />
    </aside>
  );
}

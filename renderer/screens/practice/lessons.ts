import type { Balance } from '../../../shared/api/chain';
import type { Review } from '../../../shared/api/payments';
import { t } from '../../language';
import { isBlocked } from '../payments/status';

export const LESSON_COUNT = 5;

export interface Lesson {
  /** Null before the first lesson and after the last. */
  step: number | null;
  title: string;
  text: string;
  action?: { label: string; does: 'faucet' | 'mine' | 'pay' | 'tamper' };
  /** The payment on whose screen the step is taken. */
  paymentId?: string;
}

const MINE = { label: t('Mine the block'), does: 'mine' } as const;

function firstPayment(balance: Balance, payments: Review[]): Lesson {
  const withStatus = (status: Review['status']): Review | undefined => payments.find((one) => one.status === status);
  const ready = withStatus('ready');
  const draft = withStatus('draft');
  if (withStatus('broadcast')) {
    return {
      step: 4,
      title: t('Wait for a block'),
      text: t('A payment is final once it is in a block.'),
      action: MINE,
    };
  }
  if (ready) {
    const text = t('It has enough signatures. Broadcasting hands it to the network.');
    return { step: 3, title: t('Broadcast it'), text, paymentId: ready.id };
  }
  if (draft) {
    const text = draft.signedBy.length
      ? t('One key alone cannot spend. Sign with another.')
      : t('Read who gets what, then sign. In real life, each key is on a device of its own.');
    return { step: 2, title: t('Check and sign'), text, paymentId: draft.id };
  }
  if (balance.confirmedSats > 0) {
    const text = t('Pay a stranger. Nothing moves until enough keys have signed.');
    return { step: 1, title: t('Make a payment'), text, action: { label: t('Fill one in for me'), does: 'pay' } };
  }
  if (balance.unconfirmedSats > 0) {
    const text = t('New money counts once it is in a block. Here, you make the blocks.');
    return { step: null, title: t('Confirm the money'), text, action: MINE };
  }
  const text = t('This wallet is empty. Have someone send it a little.');
  return { step: null, title: t('Receive money'), text, action: { label: t('Send me some'), does: 'faucet' } };
}

/** The guide keeps no state: it reads where the learner is from the wallet itself. */
export function nextLesson(balance: Balance, payments: Review[], shownPaymentId: string | null): Lesson {
  const forged = payments.filter(({ findings }) => findings.some(({ code }) => code === 'false-change'));
  if (forged.some(({ id }) => id === shownPaymentId)) {
    const text = t('A thief’s address poses as your change, so Quorate will not let this be signed.');
    return { step: null, title: t('Caught'), text };
  }
  const honest = payments.filter((payment) => !isBlocked(payment));
  if (!honest.some(({ status }) => status === 'confirmed')) return firstPayment(balance, honest);
  if (forged.length > 0) {
    const text = t('Try a wallet with heirs under “Add a wallet”, or leave practice to set up a real one.');
    return { step: null, title: t('That is all there is to it'), text };
  }
  const text = t('Payments travel between cosigners as files. See what happens when a thief edits one on the way.');
  return {
    step: 5,
    title: t('Paid. Now meet a thief'),
    text,
    action: { label: t('Open a tampered payment'), does: 'tamper' },
  };
}

import type { Notice } from '../../shared/api/daily';
import { plainText } from '../../shared/text';
import { bridge } from '../bridge';
import { t } from '../language';
import { navigate } from '../state/navigation';
import { formatAmount } from '../state/numbers';
import { amountsPreference, noticesPreference, unitPreference } from '../state/preferences';

const WORDS: Record<Notice['kind'], { title: string; advice: string }> = {
  incoming: { title: t('Money is on its way'), advice: t('The sender can take it back until it is in a block.') },
  received: { title: t('Money received'), advice: '' },
  paid: { title: t('Payment confirmed'), advice: '' },
  unsettled: { title: t('A payment is unsettled'), advice: t('It could still confirm. Open it before you pay again.') },
  'lock-due': { title: t('A time lock is due'), advice: t('Refresh the coins, or the recovery keys can spend them.') },
};

function show({ kind, walletId, walletName, sats }: Notice): void {
  if (noticesPreference.get() === 'off' || globalThis.Notification?.permission !== 'granted') return;
  const { title, advice } = WORDS[kind];
  const amount = amountsPreference.get() === 'shown' && formatAmount(sats, unitPreference.get());
  const about = [plainText(walletName), amount].filter(Boolean).join(': ');
  const notification = new Notification(title, { body: `${about}\n${advice}`.trim() });
  notification.onclick = () => {
    window.focus();
    navigate({ screen: kind === 'unsettled' ? 'payments' : 'overview', walletId });
  };
}

export function followNotices(): () => void {
  return bridge.subscribe((event) => event.type === 'notice' && show(event.notice));
}

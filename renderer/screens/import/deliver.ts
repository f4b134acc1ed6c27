import type { OutFile } from '../../../shared/api/define';
import type { Route as Destination } from '../../../shared/api/files';
import type { WalletView } from '../../../shared/api/wallets';
import { must, QuorateError } from '../../../shared/errors';
import { toast } from '../../components';
import { t } from '../../language';
import type { Caller } from '../../state/action';
import { waitingKeys } from '../../state/arrivals';
import { navigate, place } from '../../state/navigation';

import { importLabels } from './import-labels';

export interface Parcel {
  file: OutFile;
  destination: Destination;
}

/** What to ask before a parcel that could go to several wallets is delivered. */
export const QUESTIONS: Partial<Record<Destination['to'], string>> = {
  send: t('This is someone to pay. From which wallet?'),
  recipients: t('This is a list of people to pay. From which wallet?'),
  labels: t('These are labels. Add them to which wallet?'),
  'new-payment': t('This is a payment made elsewhere. Review it in which wallet?'),
};

/** The wallets that could take it. None, for a parcel that needs no choice of wallet. */
export function candidatesFor({ destination }: Parcel, wallets: WalletView[]): WalletView[] {
  if (!QUESTIONS[destination.to]) return [];
  if (wallets.length === 0) {
    throw new QuorateError(
      'no-such-wallet',
      t('That belongs in a wallet, and there is none yet. Add the wallet first.'),
    );
  }
  if (destination.to !== 'new-payment') return wallets;
  const owners = wallets.filter(({ id }) => destination.walletIds.includes(id));
  if (owners.length > 0) return owners;
  throw new QuorateError('no-such-wallet', t('This payment spends from no wallet here. Import its wallet first.'));
}

/** A wallet, a request or a list is kept only by the screen that shows it, so the next of several must not replace it. */
export function checkLeavesScreen({ destination: { to } }: Parcel): void {
  const { route } = place.get();
  const holdsOne = (route.screen === 'import-wallet' && route.file) || (route.screen === 'send' && route.draft);
  const holdsKeys = waitingKeys.get().length > 0 && to !== 'key';
  if ((!holdsOne && !holdsKeys) || to === 'labels') return;
  throw new QuorateError(
    'one-at-a-time',
    t('An earlier file is waiting for you behind this. Finish with it, and then drop this one again.'),
  );
}

/** Nothing here signs or sends: a payment or a link only ever opens for review. */
export async function deliver(call: Caller, { file, destination }: Parcel, walletId?: string): Promise<void> {
  const content = file.bytes;
  const wallet = (): string => must(walletId, 'a chosen wallet');
  switch (destination.to) {
    case 'wallet':
      return navigate({ screen: 'import-wallet', file });
    case 'key':
      waitingKeys.set([...waitingKeys.get(), file]);
      return navigate({ screen: 'setup' });
    case 'send':
      return navigate({ screen: 'send', walletId: wallet(), draft: { text: destination.text } });
    case 'recipients':
      return navigate({ screen: 'send', walletId: wallet(), draft: { recipients: content } });
    case 'labels':
      return importLabels(call, wallet(), content);
    case 'new-payment': {
      const { id } = await call('payment.import', { wallet: wallet(), content });
      return navigate({ screen: 'payment', walletId: wallet(), id });
    }
    case 'payment':
    case 'proof': {
      const { to, id } = destination;
      const { signers } = await call(to === 'payment' ? 'payment.add' : 'proof.add', { id, content });
      toast(
        t('Signed so far by {filter, plural, one {# cosigner} other {# cosigners}}', {
          filter: signers.filter(({ signed }) => signed).length,
        }),
      );
      return navigate({ screen: to, walletId: destination.walletId, id });
    }
  }
}

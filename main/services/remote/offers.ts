import type { App } from '../context';
import { nextIndexes } from '../wallets/indexes';
import type { Message } from './messages';
import { followPayments, paymentMessages } from './offer-payments';
import { type Group, isPaired, type Link, listGroups } from './records';
import { storedSettings } from './settings';
import { labelMessages, stampLabels } from './shared-labels';
import { walletMessage } from './shared-wallet';

function setupMessages({ setup }: Group): Message[] {
  if (setup?.offered) return [{ type: 'key', ...setup.offered }];
  if (!setup?.leading || !setup.plan) return [];
  const keys = setup.keys.map(({ name, device, key }) => ({ name, device, key }));
  return [{ type: 'setup', at: setup.at, plan: setup.plan, keys }];
}

/** All that this peer should have from us, as things stand. Nothing about the wallet until both have accepted. */
export async function offersFor(app: App, link: Link): Promise<Message[]> {
  if (link.ended) return link.ended === 'here' ? [{ type: 'bye' }] : [];
  const { name } = await app.store.read(storedSettings);
  const offers: Message[] = [];
  if (link.role === 'guest' && !link.acceptedThere) offers.push({ type: 'hello', secret: link.secret, name });
  if (link.acceptedHere) offers.push({ type: 'accept', name });
  const group = (await app.store.read(listGroups)).find(({ id }) => id === link.groupId);
  if (!group || !isPaired(link)) return offers;
  if (link.forSetup) offers.push(...setupMessages(group));
  const { walletId } = group;
  // A guest shows a wallet only to an inviter who has shown the same one.
  if (!walletId || (link.role === 'guest' && !link.sameWallet)) return offers;
  offers.push(await app.store.read((reader) => walletMessage(reader, walletId)));
  await stampLabels(app, walletId);
  await followPayments(app, walletId);
  return app.store.read(async (reader) => [
    ...offers,
    { type: 'indexes', ...(await nextIndexes(reader, walletId)) },
    ...(await paymentMessages(app, reader, walletId)),
    ...(await labelMessages(reader, walletId)),
  ]);
}

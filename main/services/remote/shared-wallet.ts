/** The descriptor, and the address indexes that were handed out. */
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { parseDescriptor } from '../../bitcoin/descriptor/wallet';
import { GLOBAL, type Reader } from '../../store/records';
import type { App } from '../context';
import { readSummary } from '../sync/records';
import { addWallet, type Draft } from '../wallets/add';
import { advanceIndexes, type Indexes, nextIndexes } from '../wallets/indexes';
import { type Birthday, listWallets, loadWallet, sameName } from '../wallets/record';
import type { MessageOf } from './messages';
import { GROUPS, type Group, type Link } from './records';

/** How far past the chain's last used address a peer can move us. Any further, and a restore would not find the coins. */
const MAX_LEAD: Indexes = { receive: 500, change: 100 };

/** Someone else's software key is not one here. Our own are known by their xpubs. */
export const deviceHere = (device: string): string => (device === 'software' ? 'other' : device);

/** Safe to repeat after a crash between its two steps. */
export async function adoptWallet(app: App, group: Group, draft: Draft, birthday: Birthday): Promise<string> {
  const made = (await app.store.read(listWallets)).find(
    ({ record }) => sameName(record.name, group.name) && record.descriptor === draft.wallet.descriptor,
  );
  const { id: walletId } = made?.record ?? (await addWallet(app, { ...draft, name: group.name, birthday }));
  await app.store.write(async (writer) => {
    const held = await writer.get(GROUPS, GLOBAL, group.id);
    if (held) await writer.put(GROUPS, GLOBAL, group.id, { ...held, walletId });
  });
  return walletId;
}

export async function walletMessage(reader: Reader, walletId: string): Promise<MessageOf<'wallet'>> {
  const { descriptor, cosigners } = (await loadWallet(reader, walletId)).record;
  return {
    type: 'wallet',
    descriptor,
    cosigners: cosigners.map(({ keyIndex, name, device }) => ({ keyIndex, name, device })),
  };
}

/** A wallet that is here is never changed. A new one is scanned from the start: a false birthday would hide coins. */
export async function takeWallet(app: App, group: Group, message: MessageOf<'wallet'>): Promise<void> {
  const wallet = parseDescriptor(message.descriptor, app.network);
  const { walletId } = group;
  if (walletId) {
    const held = await app.store.read((reader) => loadWallet(reader, walletId));
    const first = { branch: 'receive', index: 0 } as const;
    if (held.wallet.addressAt(first) === wallet.addressAt(first)) return;
    throw new QuorateError(
      'another-wallet',
      `This peer has another wallet than "${plainText(group.name)}". Nothing is shared.`,
    );
  }
  const cosigners = wallet.keys.map((_, at) => {
    const hint = message.cosigners.find(({ keyIndex }) => keyIndex === at);
    return hint && { name: plainText(hint.name), device: deviceHere(hint.device) };
  });
  await adoptWallet(app, group, { wallet, cosigners }, null);
}

/** Runs on each pass, since the bound moves on as the wallet syncs. */
export async function followIndexes(app: App, walletId: string, { indexes }: Link): Promise<void> {
  const next = await app.store.read(async (reader) => {
    const [{ lastUsed }, held] = [await readSummary(reader, walletId), await nextIndexes(reader, walletId)];
    const receive = Math.min(indexes.receive, lastUsed.receive + 1 + MAX_LEAD.receive);
    const change = Math.min(indexes.change, lastUsed.change + 1 + MAX_LEAD.change);
    return receive > held.receive || change > held.change ? { receive, change } : null;
  });
  if (!next) return;
  await app.store.write((writer) => advanceIndexes(writer, walletId, next));
  app.emit({ type: 'changed', topic: 'wallets' });
}

/** Acts on the whole messages that wait in the store. Each step is safe to repeat after a crash. */
import { hasCode, QuorateError, reportOf, throwIfCancelled } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { readJson } from '../../remote/nostr/json';
import { join } from '../../remote/nostr/parts';
import { GLOBAL, type Reader } from '../../store/records';
import type { App } from '../context';
import { dropWaiting, partId } from './collect';
import { MAX_HELD, type Message, messageSchema, type Taking } from './messages';
import { amendLink, amendPost, isPaired, LINKS, type Link, listGroups, PARTS, type Post, readPost } from './records';
import { takeKey, takeSetup } from './setup';
import { takeLabels } from './shared-labels';
import { takeWallet } from './shared-wallet';
import { takePayment } from './take-payment';

/** Each may need those before it. */
const ORDER: Message['type'][] = [
  'receipt',
  'hello',
  'accept',
  'bye',
  'setup',
  'key',
  'wallet',
  'indexes',
  'labels',
  'payment',
];
const CLEARS_PROBLEM: Message['type'][] = ['setup', 'key', 'wallet', 'payment'];
/** Our own troubles, which are no reason to refuse a message. */
const OUR_FAULTS = ['locked', 'cancelled', 'store-busy', 'store-damaged', 'disk-full', 'disk-error'];

async function takeAboutWallet(app: App, link: Link, message: Message, arrivedAt: number): Promise<Taking> {
  const group = (await app.store.read(listGroups)).find(({ id }) => id === link.groupId);
  if (!group || !isPaired(link)) return 'later';
  const { walletId, member } = group;
  if (message.type === 'setup') await app.store.write((writer) => takeSetup(app, writer, link, message));
  else if (message.type === 'key') await app.store.write((writer) => takeKey(app, writer, link, message));
  else if (message.type === 'wallet') {
    // A wallet from a set-up is made only when the user has compared its address.
    if (!walletId && group.setup) return 'later';
    await takeWallet(app, group, message);
    await app.store.write((writer) => amendLink(writer, link.id, { sameWallet: true }));
  } else if (!walletId || !link.sameWallet) return 'later';
  else if (message.type === 'indexes') {
    const indexes = {
      receive: Math.max(message.receive, link.indexes.receive),
      change: Math.max(message.change, link.indexes.change),
    };
    await app.store.write((writer) => amendLink(writer, link.id, { indexes }));
  } else if (message.type === 'labels') await app.store.write((writer) => takeLabels(writer, walletId, message));
  else if (message.type === 'payment') {
    return app.store.write((writer) => takePayment(app, writer, { link, walletId, member, arrivedAt }, message));
  }
  return 'taken';
}

async function take(app: App, link: Link, message: Message | null, arrivedAt: number): Promise<Taking> {
  if (!message) throw new QuorateError('bad-message', 'A message could not be read. They may have a newer Quorate.');
  if (message.type === 'accept') {
    await app.store.write((writer) =>
      amendLink(writer, link.id, { acceptedThere: true, name: plainText(message.name) }),
    );
  } else if (message.type === 'bye') await app.store.write((writer) => amendLink(writer, link.id, { ended: 'there' }));
  else if (message.type !== 'hello') return takeAboutWallet(app, link, message, arrivedAt);
  return 'taken';
}

async function textOf(
  reader: Reader,
  linkId: string,
  { digest, count }: Post['waiting'][number],
): Promise<string | null> {
  const ids = Array.from({ length: count }, (_, index) => partId(digest, index));
  const data = await reader.getMany(PARTS, linkId, ids);
  return join(
    digest,
    ids.map((id) => data.get(id) ?? ''),
  );
}

/** Only one message is in memory at a time. Receipts and parts that make no message are dealt with on the way. */
async function sortWaiting(app: App, linkId: string): Promise<Post['waiting']> {
  const { waiting } = await app.store.read((reader) => readPost(reader, linkId));
  const ranked: { entry: Post['waiting'][number]; rank: number; at: number }[] = [];
  let latest = 0;
  for (const entry of waiting.filter(({ count, parts }) => parts.length === count)) {
    const text = await app.store.read((reader) => textOf(reader, linkId, entry));
    const message = readJson(text ?? '', messageSchema);
    if (text !== null && message?.type !== 'receipt') {
      ranked.push({
        entry,
        rank: message ? ORDER.indexOf(message.type) : 0,
        at: message && 'at' in message ? message.at : 0,
      });
      continue;
    }
    // The newest of this batch counts even if it is older than the one held: their clock may have been put back.
    const receipt = message?.type === 'receipt' && message.at >= latest ? message : null;
    latest = receipt?.at ?? latest;
    await app.store.write((writer) =>
      amendPost(writer, linkId, async (post) => {
        await dropWaiting(writer, linkId, post, entry.digest);
        if (receipt) post.theirReceipt = receipt;
        else if (text === null) post.receiptsOwed++;
      }),
    );
  }
  return ranked.sort((a, b) => a.rank - b.rank || a.at - b.at).map(({ entry }) => entry);
}

async function takeOne(app: App, link: Link, entry: Post['waiting'][number]): Promise<Taking> {
  const message = readJson((await app.store.read((reader) => textOf(reader, link.id, entry))) ?? '', messageSchema);
  let refusal: string | null = null;
  try {
    if ((await take(app, link, message, entry.at)) === 'later') return 'later';
    if (link.problem && message && CLEARS_PROBLEM.includes(message.type))
      await app.store.write((writer) => amendLink(writer, link.id, { problem: null }));
  } catch (error) {
    if (hasCode(error, ...OUR_FAULTS)) throw error;
    const { code, message: problem } = reportOf(error);
    if (problem !== link.problem) {
      app.log.note("a peer's message was refused", error);
      await app.store.write((writer) => amendLink(writer, link.id, { problem }));
    }
    // The wallet arrives once the other one has been renamed.
    if (code === 'name-taken') return 'later';
    refusal = code;
  }
  await app.store.write((writer) =>
    amendPost(writer, link.id, async (post) => {
      await dropWaiting(writer, link.id, post, entry.digest);
      post.held = [...post.held, { digest: entry.digest, refusal }].slice(-MAX_HELD);
      post.receiptsOwed++;
    }),
  );
  return 'taken';
}

/** Returns how many were dealt with. One that must wait is tried again after any other was taken. */
export async function takeWaiting(app: App, linkId: string, signal: AbortSignal): Promise<number> {
  const all = await sortWaiting(app, linkId);
  let left = all;
  for (let before = -1; left.length > 0 && left.length !== before; ) {
    before = left.length;
    const later: typeof left = [];
    for (const entry of left) {
      throwIfCancelled(signal);
      const link = await app.store.read((reader) => reader.get(LINKS, GLOBAL, linkId));
      if (!link || link.ended || (await takeOne(app, link, entry)) === 'later') later.push(entry);
    }
    left = later;
  }
  return all.length - left.length;
}

/** From a relay's events to whole messages in the store. Nothing is acted on until it is stored. */
import { throwIfCancelled } from '../../../shared/errors';
import { timeSlice } from '../../bitcoin/time-slice';
import { unseal, type Wrap } from '../../remote/nostr/envelope';
import { readJson } from '../../remote/nostr/json';
import { join, type Part, readPart } from '../../remote/nostr/parts';
import { GLOBAL, type Writer } from '../../store/records';
import type { App } from '../context';
import { MAX_WAITING, messageSchema } from './messages';
import { takeHello } from './pairing';
import { amendLink, amendPost, LINKS, type Link, PARTS, type Post, readPost } from './records';

/** NIP-17 dates an event up to two days back, and clocks differ. */
export const LOOK_BACK_MS = 3 * 86_400_000;
const MAX_SEEN = 10_000;
/** About 24 MB. Past it the oldest message is dropped, and its sender sends it again. */
const MAX_WAITING_PARTS = 1_000;
const MAX_HELLO_LENGTH = 1_000;

export const partId = (digest: string, index: number): string => `${digest} ${index}`;

export async function dropWaiting(writer: Writer, linkId: string, post: Post, digest: string): Promise<void> {
  const parts = post.waiting.find((each) => each.digest === digest)?.parts ?? [];
  post.waiting = post.waiting.filter((each) => each.digest !== digest);
  await writer.delete(PARTS, linkId, ...parts.map((index) => partId(digest, index)));
}

async function keep(writer: Writer, linkId: string, post: Post, { digest, index, count, data }: Part): Promise<void> {
  const known = post.waiting.find((each) => each.digest === digest);
  // A repeat means that our receipt was lost.
  if (known?.parts.includes(index) || post.held.some((each) => each.digest === digest)) {
    post.receiptsOwed++;
    return;
  }
  if (known && known.count !== count) await dropWaiting(writer, linkId, post, digest);
  if (known?.count === count) known.parts.push(index);
  else post.waiting.push({ digest, count, parts: [index], at: Date.now() });
  await writer.put(PARTS, linkId, partId(digest, index), data);
  if (count > 1) post.receiptsOwed++;
}

async function trim(writer: Writer, linkId: string, post: Post): Promise<void> {
  const parts = (): number => post.waiting.reduce((sum, each) => sum + each.parts.length, 0);
  for (
    let [oldest] = post.waiting;
    oldest && (post.waiting.length > MAX_WAITING || parts() > MAX_WAITING_PARTS);
    [oldest] = post.waiting
  ) {
    await dropWaiting(writer, linkId, post, oldest.digest);
  }
}

/** `readAt` names the relays that these events complete. Returns whether anything was new. */
export async function collect(
  app: App,
  link: Link,
  wraps: ReadonlyMap<string, Wrap>,
  readAt: Post['readAt'],
  signal: AbortSignal,
): Promise<boolean> {
  const { seen } = await app.store.read((reader) => readPost(reader, link.id));
  const fresh = [...wraps].filter(([id]) => !Object.hasOwn(seen, id));
  if (fresh.length === 0 && Object.keys(readAt).length === 0) return false;
  const parts: { from: string; part: Part }[] = [];
  const slice = timeSlice();
  for (const [, wrap] of fresh) {
    if (slice.due()) await slice.rest();
    throwIfCancelled(signal);
    const opened = unseal(wrap, link.secretKey);
    const part = opened && readPart(opened.text);
    if (!part) continue;
    parts.push({ from: opened.from, part });
    if (opened.from === link.peerKey || part.count > 1 || part.data.length > MAX_HELLO_LENGTH) continue;
    const message = readJson(join(part.digest, [part.data]) ?? '', messageSchema);
    if (message?.type === 'hello') await takeHello(app, link, opened.from, message);
  }

  await app.store.write((writer) =>
    amendPost(writer, link.id, async (post) => {
      const peerKey = (await writer.get(LINKS, GLOBAL, link.id))?.peerKey;
      const theirs = parts.filter(({ from }) => from === peerKey);
      for (const { part } of theirs) {
        await keep(writer, link.id, post, part);
        await trim(writer, link.id, post);
      }
      const now = Date.now();
      if (theirs.length > 0) await amendLink(writer, link.id, { heardAt: now });
      const remembered = Object.entries(post.seen).filter(([, at]) => at > now - 2 * LOOK_BACK_MS);
      post.seen = Object.fromEntries([...remembered, ...fresh.map(([id]) => [id, now] as const)].slice(-MAX_SEEN));
      Object.assign(post.readAt, readAt);
    }),
  );
  return fresh.length > 0;
}

/** Sends whatever the peer's last receipt does not list, and our own receipt. */
import { seal } from '../../remote/nostr/envelope';
import { digestOf, MAX_MESSAGE_BYTES, type Part, split } from '../../remote/nostr/parts';
import type { App } from '../context';
import type { Connections } from './connections';
import type { Message } from './messages';
import { offersFor } from './offers';
import { amendLink, amendPost, forgetLink, type Link, type Post, readPost } from './records';

const FIRST_WAIT_MS = 15_000;
const LONGEST_WAIT_MS = 6 * 3_600_000;
/** When the user asks, this many attempts are made with no wait between them. */
const PROMPT_ATTEMPTS = 8;
/** A receipt goes out this often unasked, so that a peer learns what a restored backup has lost. */
const RECEIPT_MS = 3_600_000;

function isDue(attempt: Post['attempts'][string] | undefined, asked: boolean): boolean {
  if (!attempt || (asked && (attempt.count < PROMPT_ATTEMPTS || !attempt.sent))) return true;
  const waitMs = Math.min(FIRST_WAIT_MS * 2 ** (attempt.count - 1), attempt.sent ? LONGEST_WAIT_MS : 4 * FIRST_WAIT_MS);
  return Math.abs(Date.now() - attempt.at) >= waitMs;
}

export interface Sending {
  link: Link;
  peerKey: string;
  connections: Connections;
  asked: boolean;
  signal: AbortSignal;
}

/** Whether each part was taken by some relay. */
async function publish({ link, peerKey, connections, signal }: Sending, parts: Part[]): Promise<boolean> {
  for (const part of parts) {
    if (!(await connections.publish(link.id, seal(JSON.stringify(part), link.secretKey, peerKey), signal)))
      return false;
  }
  return true;
}

async function sendReceipt(app: App, sending: Sending, post: Post): Promise<void> {
  const at = Date.now();
  if (post.receiptsOwed === post.receiptsPaid && Math.abs(at - post.receiptAt) < RECEIPT_MS) return;
  const waiting = post.waiting.map(({ digest, parts }) => ({ digest, parts }));
  const receipt: Message = { type: 'receipt', at, held: post.held, waiting };
  if (!(await publish(sending, split(JSON.stringify(receipt))))) return;
  await app.store.write((writer) =>
    amendPost(writer, sending.link.id, (held) => {
      held.receiptsPaid = post.receiptsOwed;
      held.receiptAt = at;
    }),
  );
}

/** Returns how many messages a relay took. */
export async function sendOffers(app: App, sending: Sending): Promise<number> {
  const { link, asked } = sending;
  const post = await app.store.read((reader) => readPost(reader, link.id));
  if (!link.ended) await sendReceipt(app, sending, post);
  const acknowledged = new Set(post.theirReceipt?.held.map(({ digest }) => digest));
  const attempts: Post['attempts'] = {};
  let sent = 0;
  for (const message of await offersFor(app, link)) {
    const text = JSON.stringify(message);
    const digest = digestOf(text);
    if (acknowledged.has(digest)) continue;
    const earlier = post.attempts[digest];
    if (earlier) attempts[digest] = earlier;
    if (!isDue(earlier, asked)) continue;
    if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) {
      const problem = `A message of the kind "${message.type}" is over 3 MiB, and was not sent. Pass it as a file.`;
      await app.store.write((writer) => amendLink(writer, link.id, { problem }));
      attempts[digest] = { count: PROMPT_ATTEMPTS, at: Date.now(), sent: false };
      continue;
    }
    const theirs = post.theirReceipt?.waiting.find((each) => each.digest === digest)?.parts ?? [];
    const missing = split(text).filter(({ index }) => !theirs.includes(index));
    const taken = await publish(sending, missing);
    if (taken && missing.length > 0) sent++;
    attempts[digest] = { count: (earlier?.count ?? 0) + 1, at: Date.now(), sent: taken || Boolean(earlier?.sent) };
  }
  if (link.ended === 'here' && sent > 0) await app.store.write((writer) => forgetLink(writer, link.id));
  else if (JSON.stringify(attempts) !== JSON.stringify(post.attempts)) {
    await app.store.write((writer) =>
      amendPost(writer, link.id, (held) => {
        held.attempts = attempts;
      }),
    );
    app.emit({ type: 'changed', topic: 'remote' });
  }
  return sent;
}

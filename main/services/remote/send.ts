/** Sends whatever the peer's last receipt does not list, and our own receipt. */
import { seal } from '../../remote/nostr/envelope';
import { digestOf, MAX_MESSAGE_BYTES, type Part, split } from '../../remote/nostr/parts';
import type { App } from '../context';
import type { Connections } from './connections';
import type { Message } from './messages';
import { offersFor } from './offers';
import { amendLink, amendPost, forgetLink, type Link, type Post, readPost } from './records';

const FIRST_WAIT_MS = 15_000;
const LONGEST_WAIT_MS = 86_400_000;
/** When the user asks, this many attempts are made with no wait between them. */
const PROMPT_ATTEMPTS = 8;
/** A receipt goes out this often unasked, so that a peer learns what a restored backup has lost. */
const RECEIPT_MS = 3_600_000;

function isDue(attempt: Post['attempts'][string] | undefined, { link, asked }: Sending): boolean {
  if (!attempt) return true;
  // A peer who has written since is there to receive it.
  const prompt = !attempt.sent || (link.heardAt ?? 0) > attempt.at;
  if (asked && (prompt || attempt.count < PROMPT_ATTEMPTS)) return true;
  const waitMs = Math.min(FIRST_WAIT_MS * 2 ** (attempt.count - 1), prompt ? 4 * FIRST_WAIT_MS : LONGEST_WAIT_MS);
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
  const { link } = sending;
  const post = await app.store.read((reader) => readPost(reader, link.id));
  if (!link.ended) await sendReceipt(app, sending, post);
  const acknowledged = new Map(post.theirReceipt?.held.map(({ digest, refusal }) => [digest, refusal]));
  let problem: string | undefined;
  const attempts: Post['attempts'] = {};
  let sent = 0;
  for (const message of await offersFor(app, link)) {
    const text = JSON.stringify(message);
    const digest = digestOf(text);
    const refusal = acknowledged.get(digest);
    // A payment's refusal is shown beside that payment.
    if (refusal && message.type !== 'payment')
      problem ??= `Their Quorate did not take our ${message.type} [${refusal}].`;
    if (refusal !== undefined) continue;
    const earlier = post.attempts[digest];
    if (earlier) attempts[digest] = earlier;
    if (!isDue(earlier, sending)) continue;
    if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) {
      problem ??= `Our ${message.type} came to over 3 MiB, and could not be sent. Pass a file instead.`;
      continue;
    }
    const theirs = post.theirReceipt?.waiting.find((each) => each.digest === digest)?.parts ?? [];
    const missing = split(text).filter(({ index }) => !theirs.includes(index));
    const taken = await publish(sending, missing);
    if (taken && missing.length > 0) sent++;
    attempts[digest] = { count: (earlier?.count ?? 0) + 1, at: Date.now(), sent: taken || Boolean(earlier?.sent) };
  }
  if (problem && !link.problem) {
    await app.store.write((writer) => amendLink(writer, link.id, { problem }));
    app.emit({ type: 'changed', topic: 'remote' });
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

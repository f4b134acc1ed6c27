import { z } from 'zod';
import type { MailboxReceipt } from '../../../../shared/api/payjoin';
import { QuorateError } from '../../../../shared/errors';
import { type Collection, collection, GLOBAL, type Reader, type Writer } from '../../../store/records';
import type { App } from '../../context';
import { placeSchema, WALLETS } from '../../wallets/record';

const problem = z.object({
  code: z.string(),
  message: z.string(),
  details: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null(), z.array(z.string())]))
    .optional(),
});

/** Keys are in hex, messages in base64, and times in milliseconds since 1970. */
const session = z.object({
  id: z.string(),
  walletId: z.string(),
  /** Of this session alone: the receiver's key, or the sender's reply key. */
  secret: z.string(),
  /** The receiver's mailbox. */
  url: z.string(),
  relay: z.string(),
  gateway: z.object({ id: z.number(), publicKey: z.string() }),
  createdAt: z.number(),
  deadline: z.number(),
  problem: problem.nullable(),
});

/** Its id is the original's. */
const sending = session.extend({
  state: z.enum(['posting', 'waiting', 'proposed', 'ended']),
  receiverKey: z.string(),
  /** Sealed once, so that it can be told from another's in the mailbox. */
  message: z.string(),
  /** As sent. The proposal is held to these, whatever the node's minimum has become. */
  terms: z.object({
    contribution: z.object({ outputIndex: z.number(), maxSats: z.number() }).nullable(),
    minSatPerKvb: z.number(),
    substitution: z.boolean(),
  }),
  proposalId: z.string().nullable(),
});

const signed = z.object({ hex: z.string(), txid: z.string(), outputCount: z.number() });

const receiving = session.extend({
  state: z.enum(['listening', 'signing', 'replied', 'fallback', 'failed', 'off']),
  place: placeSchema,
  sats: z.number(),
  label: z.string(),
  uri: z.string(),
  replyKey: z.string().nullable(),
  paymentId: z.string().nullable(),
  /** What is still owed in any state: the one answer that a mailbox takes, and the broadcast of the original. */
  answer: z.object({ url: z.string(), method: z.enum(['POST', 'PUT']), message: z.string() }).nullable(),
  fallback: signed.nullable(),
});

export type Session = z.infer<typeof session>;
export type Sending = z.infer<typeof sending>;
export type Receiving = z.infer<typeof receiving>;

export const SENDING = collection('payjoin-sending', sending);
export const RECEIVING = collection('payjoin-receiving', receiving);
export const SERVERS = collection('payjoin-server', z.string());

export const isSending = ({ state }: Sending): boolean => state === 'posting' || state === 'waiting';

export function isReceiving({ state, answer, fallback }: Receiving): boolean {
  return state === 'listening' || state === 'signing' || answer !== null || fallback !== null;
}

/** Of every wallet, newest first. */
export async function listSessions<S extends Session>(reader: Reader, from: Collection<S>): Promise<S[]> {
  const sessions: S[] = [];
  for (const walletId of (await reader.list(WALLETS, GLOBAL)).keys())
    sessions.push(...(await reader.list(from, walletId)).values());
  return sessions.sort((a, b) => b.createdAt - a.createdAt);
}

export async function findSession<S extends Session>(reader: Reader, from: Collection<S>, id: string): Promise<S> {
  const found = (await listSessions(reader, from)).find((each) => each.id === id);
  if (found) return found;
  throw new QuorateError('no-such-payjoin', 'There is no such payjoin, or no longer.');
}

/** One step, in one write. It is dropped if another process has taken the session on meanwhile. */
export async function advance<S extends Session & { state: string }>(
  app: App,
  into: Collection<S>,
  from: S,
  step: Partial<S> | ((writer: Writer) => Promise<Partial<S>>),
): Promise<void> {
  await app.store.write(async (writer) => {
    const stored = await writer.get(into, from.walletId, from.id);
    if (stored?.state !== from.state) return;
    await writer.put(into, from.walletId, from.id, {
      ...stored,
      ...(typeof step === 'function' ? await step(writer) : step),
    });
  });
  app.emit({ type: 'changed', topic: 'payjoin' });
}

export function receiptOf(session: Receiving): MailboxReceipt {
  const { id, state, walletId, uri, paymentId, deadline, problem: why, sats, label, answer, fallback } = session;
  // Nothing is reported as done while it is still owed.
  const owed = (state === 'replied' && answer !== null) || fallback !== null;
  return {
    id,
    state: owed ? 'signing' : state,
    walletId,
    uri,
    port: null,
    paymentId: owed ? null : paymentId,
    deadline,
    problem: why,
    sats,
    label,
  };
}

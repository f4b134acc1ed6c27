import { totalSats } from '../../../../shared/amounts';
import { hasCode, must, QuorateError, reportOf } from '../../../../shared/errors';
import { textBytes } from '../../../../shared/text';
import { fromHex, toHex } from '../../../bitcoin/hash';
import { proposalOf } from '../../../bitcoin/payjoin/contribute';
import { errorBody, ReceiverError } from '../../../bitcoin/payjoin/protocol';
import { checkUnseen, type Original } from '../../../bitcoin/payjoin/receiver';
import { mailboxUrl } from '../../../bitcoin/payjoin/v2/mailbox';
import { openRequest, type Request, sealReply } from '../../../bitcoin/payjoin/v2/messages';
import { fitted, PLAIN_BYTES } from '../../../bitcoin/payjoin/v2/sizes';
import { approve } from '../../../bitcoin/review/approve';
import { fromBase64, toBase64 } from '../../../bitcoin/transaction/bytes';
import { isNodeProblem } from '../../../chain/errors';
import type { Directory } from '../../../remote/directory';
import type { App } from '../../context';
import { openSource } from '../../node/connection';
import { freshPayment, type OpenPayment } from '../../payments/open';
import { chainState } from '../../sync/state';
import { trySync } from '../../sync/sync';
import { openWallet } from '../../wallets/record';
import { afterFallback } from '../fallback';
import { admit, fallbackOf, type Invoice, join, markSeen } from '../receive';
import { ORIGINALS } from '../records';
import type { Side } from './drive';
import { advance, RECEIVING, type Receiving } from './records';

const VERSIONS = [1, 2];
/** The sender's quorum must sign again, so it gets this long at least, unless the whole request was shorter. */
const SENDER_TIME_MS = 12 * 3_600_000;

const unavailable = (code: string, message: string): ReceiverError => new ReceiverError('unavailable', code, message);

/** A version 1 sender has no reply key, and is answered in plain text in the mailbox that it wrote to. */
async function answerWith({ url, secret, replyKey }: Receiving, body: Uint8Array): Promise<Receiving['answer']> {
  if (!replyKey) return { url, method: 'PUT', message: toBase64(body) };
  const message = toBase64(await sealReply(body, fromHex(replyKey), fromHex(secret)));
  return { url: mailboxUrl(new URL(url), fromHex(replyKey)).href, method: 'POST', message };
}

/** The sender is told a well-known code, and nothing of why. An original that pays us is broadcast. */
async function refusal(
  session: Receiving,
  error: ReceiverError,
  fallback: Receiving['fallback'],
): Promise<Partial<Receiving>> {
  const answer = await answerWith(session, textBytes(errorBody(error.answer, VERSIONS)));
  return { state: fallback ? 'fallback' : 'failed', problem: reportOf(error), answer, fallback };
}

async function invoiceOf(
  app: App,
  { walletId, place, sats, label }: Receiving,
): Promise<Invoice & { address: string }> {
  const { wallet } = await openWallet(app, walletId);
  return { walletId, place, sats, label, script: wallet.scriptAt(place), address: wallet.addressAt(place) };
}

/** In full: whoever has seen the request can send a few sats to its address. */
async function isPaid(app: App, session: Receiving): Promise<boolean> {
  await trySync(app, session.walletId);
  const { address, sats } = await invoiceOf(app, session);
  const { timesPaid, outputs } = await chainState(app, session.walletId);
  return timesPaid.has(address) && totalSats([...outputs.values()].filter((coin) => coin.address === address)) >= sats;
}

/** One write marks the sender's coins as seen, adds ours and moves the session on, so a kill cannot part them. */
async function joinIn(app: App, session: Receiving, original: Original<'foreign'>): Promise<void> {
  const invoice = await invoiceOf(app, session);
  const { replyKey, deadline } = session;
  try {
    if (!replyKey)
      throw unavailable(
        'payjoin-version',
        "The sender's wallet waits only half a minute, which is too short for a quorum.",
      );
    if (Date.now() > deadline)
      throw unavailable('payjoin-expired', 'The request had expired by the time that Quorate read the answer.');
    await advance(app, RECEIVING, session, async (writer) => {
      const unseen = checkUnseen(original, await markSeen(writer, original.outpoints));
      return { state: 'signing', replyKey, paymentId: (await join(app, writer, invoice, unseen, deadline)).paymentId };
    });
  } catch (error) {
    if (!(error instanceof ReceiverError)) throw error;
    const refused = await refusal(session, error, fallbackOf(original));
    await advance(app, RECEIVING, session, async (writer) => {
      await markSeen(writer, original.outpoints);
      return refused;
    });
  }
}

async function takeRequest(app: App, listening: Receiving, { replyKey, psbtBase64, query }: Request): Promise<void> {
  const session = { ...listening, replyKey: replyKey && toHex(replyKey) };
  if (await isPaid(app, session)) {
    const late = unavailable('payjoin-overtaken', 'The sender paid in the ordinary way before Quorate read its offer.');
    return advance(app, RECEIVING, session, { ...(await refusal(session, late, null)), state: 'fallback' });
  }
  let original: Original<'foreign'>;
  try {
    const source = await openSource(app, { patient: false });
    original = await admit(app, source, await invoiceOf(app, session), query, psbtBase64, VERSIONS);
  } catch (error) {
    if (!hasCode(error, 'payjoin-not-possible') && !(error instanceof ReceiverError)) throw error;
    const why = error instanceof ReceiverError ? error : unavailable('payjoin-not-possible', reportOf(error).message);
    return advance(app, RECEIVING, session, await refusal(session, why, null));
  }
  await joinIn(app, session, original);
}

async function listen(app: App, session: Receiving, directory: Directory): Promise<void> {
  const message = await directory.read(new URL(session.url));
  if (message) {
    try {
      return await takeRequest(app, session, await openRequest(message, fromHex(session.secret)));
    } catch (error) {
      // A mailbox keeps its first message, so no real sender can get through after this.
      if (!hasCode(error, 'payjoin-garbled')) throw error;
      return advance(app, RECEIVING, session, { state: 'failed', problem: reportOf(error) });
    }
  }
  if (await isPaid(app, session)) return advance(app, RECEIVING, session, { state: 'fallback' });
  if (Date.now() > session.deadline) await expire(app, session);
}

function expire(app: App, session: Receiving): Promise<void> {
  const error = new QuorateError(
    'payjoin-expired',
    'The request expired with no sender. Its address can still be paid in the ordinary way.',
  );
  return advance(app, RECEIVING, session, { state: 'off', problem: reportOf(error) });
}

/** Turns down a sender whose original we hold. */
export async function decline(app: App, session: Receiving, why: ReceiverError): Promise<void> {
  const held = await app.store.read((reader) => reader.get(ORIGINALS, session.walletId, must(session.paymentId)));
  const fallback = held ? { hex: held.hex, txid: held.txid, outputCount: held.outputCount } : null;
  // With none held, a sync has already broadcast it, or found its coins spent.
  const state = fallback || (await isPaid(app, session)) ? 'fallback' : 'failed';
  await advance(app, RECEIVING, session, { ...(await refusal(session, why, fallback)), state });
}

async function propose(app: App, session: Receiving, { judgement }: OpenPayment): Promise<void> {
  const { psbt, own, satisfactions } = approve(judgement);
  const inputIndex = own.findIndex((input) => input !== null);
  const bytes = fitted(proposalOf({ psbt, inputIndex }, must(satisfactions[inputIndex])), PLAIN_BYTES);
  if (!bytes) return decline(app, session, unavailable('too-large', 'The payjoin does not fit in a message.'));
  const answer = await answerWith(session, bytes);
  const { walletId, paymentId, createdAt, deadline } = session;
  const dueAt = Math.max(deadline, Date.now() + Math.min(SENDER_TIME_MS, deadline - createdAt));
  await advance(app, RECEIVING, session, async (writer) => {
    const original = await writer.get(ORIGINALS, walletId, must(paymentId));
    if (original) await writer.put(ORIGINALS, walletId, must(paymentId), { ...original, dueAt });
    return { state: 'replied', answer };
  });
}

async function awaitQuorum(app: App, session: Receiving): Promise<void> {
  // A window syncs by itself.
  if (app.host.shell === 'cli') await trySync(app, session.walletId);
  const opened = await freshPayment(app, must(session.paymentId)).catch((error: unknown) => {
    if (!hasCode(error, 'no-such-payment')) throw error;
    return null;
  });
  if (!opened)
    return decline(app, session, unavailable('payjoin-declined', 'The payjoin was deleted before it was signed.'));
  if (opened.review.outcome !== 'unsent' || opened.judgement.blocked) {
    return decline(
      app,
      session,
      unavailable('payjoin-overtaken', 'Its coins were spent before the payjoin was signed.'),
    );
  }
  if (opened.review.signaturesMissing === 0) return propose(app, session, opened);
  if (Date.now() > session.deadline)
    await decline(app, session, unavailable('payjoin-timeout', 'The quorum did not sign in time.'));
}

async function broadcastFallback(app: App, session: Receiving): Promise<void> {
  try {
    await (await openSource(app, { patient: false })).broadcast(must(session.fallback));
  } catch (error) {
    if (!(error instanceof QuorateError) || isNodeProblem(error) || hasCode(error, 'cancelled', 'locked')) throw error;
    // The store still holds the original of a joint payment, and each sync tries it again.
    return advance(app, RECEIVING, session, { state: 'failed', problem: reportOf(error), fallback: null });
  }
  await afterFallback(app, session.walletId, session.paymentId);
  await advance(app, RECEIVING, session, { fallback: null });
}

/** Neither debt waits for the other: a dead directory must not hold up our money, nor a dead node the sender. */
async function settle(app: App, session: Receiving, directory: Directory): Promise<void> {
  const { answer, fallback } = session;
  try {
    if (!answer) return;
    await directory.post(new URL(answer.url), fromBase64(answer.message), answer.method).catch((error: unknown) => {
      // A version 1 sender has often stopped waiting, and then the directory has nobody to give the answer to.
      if (answer.method === 'POST' || !hasCode(error, 'payjoin-directory-refused')) throw error;
    });
    await advance(app, RECEIVING, session, { answer: null });
  } finally {
    if (fallback) await broadcastFallback(app, session);
  }
}

export const receivingSide: Side<Receiving> = {
  sessions: RECEIVING,
  step(app, session, directory) {
    if (session.state === 'listening') return listen(app, session, directory);
    return session.state === 'signing' ? awaitQuorum(app, session) : settle(app, session, directory);
  },
  async giveUp(app, session, cause) {
    // With only the node away, a sender's payment may be waiting, and is worth more tries.
    if (isNodeProblem(cause)) return;
    if (session.state === 'listening') return expire(app, session);
    const unsent = session.state === 'replied' && { state: 'failed' as const, problem: reportOf(cause) };
    await advance(app, RECEIVING, session, { answer: null, ...unsent });
  },
};

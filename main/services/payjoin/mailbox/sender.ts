import type { Review } from '../../../../shared/api/payments';
import { hasCode, must, QuorateError, reportOf, reworded } from '../../../../shared/errors';
import { fromHex, toHex } from '../../../bitcoin/hash';
import { checkEndpoint } from '../../../bitcoin/payjoin/endpoint';
import { refusedByReceiver, termsToQuery } from '../../../bitcoin/payjoin/protocol';
import { newSecret, publicKeyOf } from '../../../bitcoin/payjoin/v2/hpke';
import { mailboxUrl, readMailbox } from '../../../bitcoin/payjoin/v2/mailbox';
import { openReply, sealRequest } from '../../../bitcoin/payjoin/v2/messages';
import { fitted, MAX_ORIGINAL_BYTES } from '../../../bitcoin/payjoin/v2/sizes';
import { equalBytes, fromBase64, toBase64 } from '../../../bitcoin/transaction/bytes';
import type { Directory } from '../../../remote/directory';
import type { App, Call } from '../../context';
import { showPayment } from '../../payments/open';
import { findPayment, type PaymentRecord } from '../../payments/records';
import { trySync } from '../../sync/sync';
import {
  fateOf,
  markShared,
  notPossible,
  offerFor,
  readyOriginal,
  requestOf,
  storeProposal,
  whyTooLate,
} from '../offer';
import { drive, type Side } from './drive';
import { advance, isSending, SENDING, type Sending } from './records';
import { checkApart, chosenServer, storedKey } from './servers';

/** For a request that names no end. A directory keeps a message for a week. */
const USUAL_WAIT_MS = 86_400_000;
const MAX_WAIT_MS = 7 * USUAL_WAIT_MS;

const expired = (): QuorateError =>
  new QuorateError('payjoin-expired', "The receiver's payjoin request has expired with no answer.");

/** Stores the session before anything is posted. One that is there already goes on, by another relay if one is given. */
export async function beginSending(app: App, record: PaymentRecord, givenRelay: string | undefined): Promise<void> {
  const { id, walletId } = record;
  const { endpoint, uri } = requestOf(record);
  const { url, receiverKey, gateway, expiresAt } = readMailbox(endpoint);
  checkEndpoint(url.href, app.network);
  const begun = await app.store.read((reader) => reader.get(SENDING, walletId, id));
  if (begun && !givenRelay) return;
  const relay = await chosenServer(app, 'relay', givenRelay);
  checkApart(relay, url);
  if (begun) return advance(app, SENDING, begun, { relay: relay.href });

  const review = await readyOriginal(app, record);
  const now = Date.now();
  const deadline = Math.min(expiresAt === null ? now + USUAL_WAIT_MS : expiresAt * 1000, now + MAX_WAIT_MS);
  if (deadline <= now)
    throw new QuorateError('payjoin-expired', "The receiver's payjoin request has expired. Nothing was sent to it.");
  const { original, terms } = await offerFor(app, review, uri);
  const bytes = fitted(original, MAX_ORIGINAL_BYTES);
  if (!bytes) throw new QuorateError('too-large', 'This payment spends too many coins to fit in a payjoin message.');
  const secret = newSecret();
  const request = { replyKey: publicKeyOf(secret), psbtBase64: toBase64(bytes), query: termsToQuery(terms, 2) };
  const session: Sending = {
    id,
    walletId,
    secret: toHex(secret),
    url: url.href,
    relay: relay.href,
    gateway: storedKey(gateway),
    createdAt: now,
    deadline,
    problem: null,
    state: 'posting',
    receiverKey: toHex(receiverKey),
    message: toBase64(await sealRequest(request, receiverKey)),
    terms,
    proposalId: null,
  };
  await markShared(app, review);
  await app.store.write(async (writer) => {
    if (!(await writer.get(SENDING, walletId, id))) await writer.put(SENDING, walletId, id, session);
  });
  app.emit({ type: 'changed', topic: 'payments' });
}

/** The original, while a payjoin can still take its place. */
async function stillWanted(app: App, { id }: Sending): Promise<Review> {
  const review = await showPayment(app, id);
  const late = whyTooLate(review);
  if (late) throw notPossible(late);
  return review;
}

async function post(app: App, session: Sending, directory: Directory): Promise<void> {
  await stillWanted(app, session);
  if (Date.now() > session.deadline) throw expired();
  const [url, message] = [new URL(session.url), fromBase64(session.message)];
  await directory.post(url, message);
  // A full mailbox takes a message and drops it, and we would wait a day for nothing.
  const held = await directory.read(url);
  if (held && !equalBytes(held, message)) {
    throw new QuorateError(
      'payjoin-mailbox-full',
      'Someone has already answered this payjoin request, and it works only once. Ask the receiver whether it is still owed.',
    );
  }
  await advance(app, SENDING, session, { state: 'waiting' });
}

async function collect(app: App, session: Sending, directory: Directory): Promise<void> {
  const secret = fromHex(session.secret);
  // Also after the deadline, once: the answer may have come while Quorate was closed.
  const message = await directory.read(mailboxUrl(new URL(session.url), publicKeyOf(secret)));
  const reply = message && (await openReply(message, secret, fromHex(session.receiverKey)));
  if (reply?.kind === 'error') throw refusedByReceiver(reply.code);
  await trySync(app, session.walletId);
  const review = await stillWanted(app, session);
  if (!reply) {
    if (Date.now() > session.deadline) throw expired();
    return;
  }
  const { uri } = requestOf(await app.store.read((reader) => findPayment(reader, session.id)));
  const offer = { ...(await offerFor(app, review, uri)), terms: session.terms };
  await advance(app, SENDING, session, async (writer) => ({
    state: 'proposed',
    proposalId: (await storeProposal(app, writer, review, offer, reply.psbt)).id,
  }));
}

const ENDINGS = [
  'payjoin-refused',
  'payjoin-expired',
  'payjoin-garbled',
  'payjoin-mailbox-full',
  'payjoin-not-possible',
  'bad-proposal',
  'no-such-payment',
  'blocked',
  'too-large',
];

function end(app: App, session: Sending, cause: QuorateError): Promise<void> {
  return advance(app, SENDING, session, { state: 'ended', problem: reportOf(cause) });
}

export const sendingSide: Side<Sending> = {
  sessions: SENDING,
  giveUp: (app, session, cause) => end(app, session, reworded(expired(), `${expired().message} ${cause.message}`)),
  async step(app, session, directory) {
    try {
      await (session.state === 'posting' ? post : collect)(app, session, directory);
    } catch (error) {
      if (!hasCode(error, ...ENDINGS)) throw error;
      await end(app, session, error);
    }
  },
};

export async function sendAndWait(
  app: App,
  record: PaymentRecord,
  { waitSeconds, relay }: { waitSeconds?: number | undefined; relay?: string | undefined },
  call: Call,
): Promise<Review> {
  const limit = waitSeconds === undefined ? undefined : AbortSignal.timeout(waitSeconds * 1000);
  const signal = limit ? AbortSignal.any([call.signal, limit]) : call.signal;
  try {
    await beginSending(app, record, relay);
    call.progress({
      message: "Waiting for the receiver's proposal, which can take hours. It is safe to stop, and to go on later",
    });
    const { proposalId, problem } = await drive(app, sendingSide, record.id, { goOn: isSending, signal });
    if (proposalId) return await showPayment(app, proposalId);
    const { code, message, details } = must(problem);
    throw new QuorateError(code, message, { details });
  } catch (error) {
    if (!(error instanceof QuorateError) || hasCode(error, 'no-such-payment', 'payjoin-not-possible', 'relay-needed'))
      throw error;
    const late = new QuorateError(
      'payjoin-timeout',
      `The receiver has not answered within ${waitSeconds} seconds. Ask again to go on waiting.`,
    );
    const cause = limit?.aborted && hasCode(error, 'cancelled') ? late : error;
    throw reworded(cause, `${cause.message} ${await fateOf(app, record)}`);
  }
}

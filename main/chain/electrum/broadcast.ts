import { z } from 'zod';
import { must, QuorateError } from '../../../shared/errors';
import { fromHex } from '../../bitcoin/hash';
import { parseTransaction } from '../../bitcoin/transaction/transaction';
import { isNodeProblem } from '../errors';
import type { SignedTransaction } from '../source';
import { pause } from '../task';
import type { Client } from './client';
import { oddReply, Refused, serverError } from './errors';
import { historySchema, scriptHashOf } from './histories';
import type { ServerPool } from './pool';
import { fetchTransactions } from './proofs';
import type { Session } from './session';

/** A server lists a transaction only once it has polled its node. */
const LISTING_WAITS_MS = [250, 250, 500, 1_000, 1_000, 1_000, 1_000, 2_000, 3_000];

/** The server's text only picks among words of our own. */
const REASONS: [pattern: RegExp, code: string, reason: string][] = [
  [/missing.?inputs|missingorspent/i, 'spent-input', 'one of its coins is already spent. Sync, and check the history'],
  [/min relay fee|mempool min fee|mempool full/i, 'fee-too-low', 'its fee is under the minimum. Speed it up'],
  [
    /insufficient fee|mempool-conflict|replacement|conflicting-tx/i,
    'replacement-refused',
    'it cannot replace another waiting transaction that spends one of its coins. Raise the fee, or wait',
  ],
  [/non-(BIP68-)?final/i, 'not-final', 'its time lock has not passed yet. Broadcast it again later'],
];

async function send(client: Client, { hex, txid }: SignedTransaction): Promise<void> {
  try {
    if ((await client.call('blockchain.transaction.broadcast', [hex], z.string())) === txid) return;
    throw oddReply(client.server, 'another txid than that of the transaction');
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    // One that is already mined is refused like junk.
    if ((await fetchTransactions(client, [txid])).has(txid)) return;
    const [, code = 'broadcast-refused', reason = 'the network does not accept it'] =
      REASONS.find(([pattern]) => error.says(pattern)) ?? [];
    const caution =
      'The server now holds the signed transaction and could still send it, so do not make a second payment in its place.';
    throw serverError(client.server, code, `refused the transaction, saying that ${reason}. ${caution}`, error);
  }
}

/** Until the server lists it, a sync would take it for lost. It is looked for under the address of its first coin. */
async function awaitListing({ client, histories }: Session, { hex, txid }: SignedTransaction): Promise<void> {
  const coin = must(parseTransaction(fromHex(hex)).inputs[0]);
  const spent = (await fetchTransactions(client, [coin.txid])).get(coin.txid)?.transaction.outputs[coin.vout];
  if (!spent) return;
  const scriptHash = scriptHashOf(spent.script);
  for (const waitMs of LISTING_WAITS_MS) {
    const history = await client.call('blockchain.scripthash.get_history', [scriptHash], historySchema);
    if (history.some((entry) => entry.txid === txid)) return histories.refresh([scriptHash], {});
    await pause(waitMs);
  }
}

/** Told only that it failed, a user might pay a second time. */
async function sendAgain(pool: ServerPool, transaction: SignedTransaction): Promise<Session> {
  try {
    const { session } = await pool.open({});
    await send(session.client, transaction);
    return session;
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
    throw new QuorateError(
      'broadcast-unknown',
      'The server stopped answering, so the payment may or may not have been sent. Do not make a new one: ' +
        'broadcast this one again when a server is back, which is always safe.',
      { cause: error },
    );
  }
}

/** Not to be cancelled: from the first byte, the money may move. */
export async function broadcast(pool: ServerPool, first: Session, transaction: SignedTransaction): Promise<void> {
  let session = first;
  try {
    await send(session.client, transaction);
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    pool.setAside(session, error);
    session = await sendAgain(pool, transaction);
  }
  try {
    await awaitListing(session, transaction);
  } catch (error) {
    // It has been sent, so this is a failure of the server and not of the payment.
    if (!isNodeProblem(error)) throw error;
    pool.setAside(session, error);
  }
}

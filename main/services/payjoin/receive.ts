import { setTimeout as sleep } from 'node:timers/promises';
import { formatSats } from '../../../shared/amounts';
import { hasCode, must, QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Place } from '../../../shared/policy';
import { fromHex, toHex } from '../../bitcoin/hash';
import { chooseCoin, contribute, type Draft, proposalOf } from '../../bitcoin/payjoin/contribute';
import { ReceiverError, termsFromQuery } from '../../bitcoin/payjoin/protocol';
import {
  checkBroadcastable,
  checkForeign,
  type Original,
  readOriginal,
  rejected,
} from '../../bitcoin/payjoin/receiver';
import { buildPsbt } from '../../bitcoin/psbt/build';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { approve } from '../../bitcoin/review/approve';
import { serializeTransaction, type Transaction, type TxOutput, txidOf } from '../../bitcoin/transaction/transaction';
import type { ChainSource, MempoolAccess, SignedTransaction } from '../../chain/source';
import { GLOBAL, type Writer } from '../../store/records';
import type { App } from '../context';
import { secureRandom } from '../payments/build/assemble';
import { freeCoins, loadFunds } from '../payments/build/funds';
import { freshPayment, showPayment } from '../payments/open';
import { storePayment } from '../payments/store';
import { readRawTransactions } from '../sync/raw-transactions';
import { ownership } from './owns';
import { EXPOSED_COINS, ORIGINALS, SEEN_INPUTS } from './records';
import { psbtIn } from './wire';

/** The one payment that we are waiting for. */
export interface Invoice {
  walletId: string;
  place: Place;
  script: Uint8Array;
  sats: number;
  label: string;
}

/** Signatures may come from another process, which sends no event. */
const POLL_MS = 200;

export function fallbackOf({ tx }: { tx: Transaction }): SignedTransaction {
  return { hex: toHex(serializeTransaction(tx)), txid: txidOf(tx), outputCount: tx.outputs.length };
}

/** A sender's original must be tested before a coin of ours is shown to them, which takes a full node. */
export function mempoolOf({ mempool }: ChainSource): MempoolAccess {
  if (mempool) return mempool;
  throw new QuorateError(
    'payjoin-not-possible',
    "Receiving a payjoin needs a node of your own, to test the sender's transaction. Use an ordinary address instead.",
  );
}

/** The chain is asked first: the original may replace a waiting transaction, which hides its coins in the mempool. */
async function realCoins(node: MempoolAccess, outpoints: readonly string[]): Promise<Map<string, TxOutput>> {
  const mined = await node.unspentOutputs(outpoints, { mempool: false });
  const rest = outpoints.filter((outpoint) => !mined.has(outpoint));
  const found = [...mined, ...(await node.unspentOutputs(rest, { mempool: true }))];
  return new Map(found.map(([outpoint, { sats, scriptHex }]) => [outpoint, { sats, script: fromHex(scriptHex) }]));
}

/** The checks that decide whether the original pays us, and so whether to broadcast it when the payjoin fails. */
export async function admit(
  app: App,
  source: ChainSource,
  invoice: Invoice,
  query: URLSearchParams,
  body: string,
  versions?: readonly number[],
): Promise<Original<'foreign'>> {
  const terms = termsFromQuery(query, versions);
  const psbt = psbtIn(body);
  if (!psbt) throw rejected('bad-original', 'it is not a PSBT');
  const read = readOriginal(psbt, terms, invoice);
  const node = mempoolOf(source);
  const { allowed: accepts } = await node.testAccept(fallbackOf(read).hex);
  const broadcastable = checkBroadcastable(read, {
    accepts,
    coins: await realCoins(node, accepts ? read.outpoints : []),
  });
  const owns = await app.store.read(async (reader) =>
    ownership(reader, await loadFunds(app, reader, invoice.walletId)),
  );
  return checkForeign(broadcastable, owns);
}

/** Gives those of the outpoints that a sender has offered before. */
export async function markSeen(writer: Writer, outpoints: readonly string[]): Promise<(outpoint: string) => boolean> {
  const before = await writer.getMany(SEEN_INPUTS, GLOBAL, outpoints);
  await writer.putMany(
    SEEN_INPUTS,
    GLOBAL,
    outpoints.map((outpoint) => [outpoint, true] as const),
  );
  return (outpoint) => before.has(outpoint);
}

/** Adds a coin, and stores the joint transaction as a payment for the quorum to sign. */
export async function join(
  app: App,
  writer: Writer,
  invoice: Invoice,
  original: Original<'unseen'>,
  deadline: number,
): Promise<{ draft: Draft; paymentId: string }> {
  const { walletId, place, script, sats, label } = invoice;
  const funds = await loadFunds(app, writer, walletId);
  const { wallet, chain, tip } = funds;
  // One coin of a reused address would show the sender all the others.
  const coins = freeCoins(funds).filter((coin) => coin.height !== null && chain.timesPaid.get(coin.address) === 1);
  const exposed = new Set((await writer.list(EXPOSED_COINS, walletId)).keys());
  const choice = chooseCoin(wallet, original, { coins, exposed, tip }, secureRandom);
  const { coin, path, sequence } = choice;
  const previousTransaction = (await readRawTransactions(writer, walletId, [coin.txid])).get(coin.txid) ?? null;
  const own = buildPsbt(wallet, {
    inputs: [{ ...coin, sequence, previousTransaction }],
    outputs: [{ script, sats, place }],
    locktime: 0,
  });
  const fields = { global: own.global, input: must(own.inputs[0]), output: must(own.outputs[0]) };
  const draft = contribute(wallet, original, choice, fields, secureRandom);

  const { id } = await storePayment(app, writer, walletId, {
    psbt: draft.psbt,
    origin: 'payjoin-receive',
    label,
    pathIndex: path.index,
    notes: [noteOn(original, draft)],
  });
  await writer.put(ORIGINALS, walletId, id, { ...fallbackOf(original), dueAt: deadline });
  await writer.put(EXPOSED_COINS, walletId, coin.outpoint, true);
  return { draft, paymentId: id };
}

function noteOn(original: Original<'unseen'>, { ownFeeSats }: Draft): Finding {
  const paid = formatSats(must(original.tx.outputs[original.payeeIndex]).sats);
  const message =
    `A sender is paying this wallet ${paid} by payjoin. The coin that we add comes back in the same output, less ` +
    `${formatSats(ownFeeSats)} of the fee. The other inputs and outputs are the sender's.`;
  return { code: 'payjoin', severity: 'info', message };
}

/** Waits for the quorum, until the deadline or the signal, whose reason is then thrown. */
export async function signedProposal(
  app: App,
  draft: Draft,
  paymentId: string,
  deadline: number,
  signal: AbortSignal,
): Promise<Psbt> {
  for (;;) {
    signal.throwIfAborted();
    const review = await showPayment(app, paymentId).catch((error: unknown) => {
      if (!hasCode(error, 'no-such-payment')) throw error;
      throw new ReceiverError('unavailable', 'payjoin-declined', 'The payjoin was deleted before it was signed.');
    });
    if (review.signaturesMissing === 0) break;
    if (Date.now() >= deadline)
      throw new ReceiverError('unavailable', 'payjoin-timeout', 'The quorum did not sign in time.');
    await sleep(POLL_MS);
  }
  // The warnings were read where the quorum signed, which may be another process than this.
  const { satisfactions } = approve((await freshPayment(app, paymentId)).judgement);
  return proposalOf(draft, must(satisfactions[draft.inputIndex]));
}

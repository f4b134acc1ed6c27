import { z } from 'zod';
import { hasCode, QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { isNodeProblem } from '../errors';
import type { SignedTransaction } from '../source';
import type { Connection } from './connection';
import { isRefusal, RPC } from './errors';
import { mempoolEntry, unspentOutputs } from './mempool';
import { hash } from './replies';

const verdicts = z.tuple([z.object({ allowed: z.boolean().optional(), 'reject-reason': z.string().optional() })]);

/** The node has it: in the mempool, perhaps with another choice of signatures, or in a block. */
const ALREADY_THERE = /^txn-(already-in-mempool|already-known|same-nonwitness-data-in-mempool)/;

const REASONS: [pattern: RegExp, code: string, message: string][] = [
  [
    /missing-?inputs|missingorspent/,
    'spent-input',
    'One of its coins is already spent. Do not pay again until you have synced and checked the history: another version of this payment may have gone through.',
  ],
  [
    /min relay fee|mempool min fee|mempool full/,
    'fee-too-low',
    'Its fee is under the minimum. Speed it up, which replaces it at a higher rate.',
  ],
  [
    /insufficient fee|mempool-conflict|replacement|conflicting-tx/,
    'replacement-refused',
    'Another waiting transaction spends one of its coins, and this one cannot replace it. Raise the fee, or wait.',
  ],
  [/non-(BIP68-)?final/, 'not-final', 'Its time lock has not passed yet. Broadcast it again later.'],
  [
    /max-fee-exceeded|Fee exceeds/,
    'broadcast-refused',
    'Its fee rate is over 10,000 sat/vB, which is surely a mistake.',
  ],
];

function refused(reason: string): QuorateError {
  const known = REASONS.find(([pattern]) => pattern.test(reason));
  const message = `The node refused the transaction (${reason}). ${known?.[2] ?? 'Nothing was sent.'}`;
  return new QuorateError(known?.[1] ?? 'broadcast-refused', message, { details: { reason } });
}

export async function testAccept(node: Connection, hex: string): Promise<{ allowed: boolean; reason: string | null }> {
  const [verdict] = await node.call('testmempoolaccept', [[hex]], verdicts);
  if (verdict.allowed) return { allowed: true, reason: null };
  return { allowed: false, reason: plainText(verdict['reject-reason']?.slice(0, 300) ?? 'no reason given') };
}

/** With no index, a mined transaction shows only by an output that is still unspent. */
async function nodeHas(node: Connection, { txid, outputCount }: SignedTransaction): Promise<boolean> {
  if (await mempoolEntry(node, txid)) return true;
  const outpoints = Array.from({ length: outputCount }, (_, vout) => `${txid}:${vout}`);
  return (await unspentOutputs(node, outpoints, { mempool: false })).size > 0;
}

async function send(node: Connection, transaction: SignedTransaction): Promise<void> {
  try {
    await node.call('sendrawtransaction', [transaction.hex], hash, { once: true });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (error.rpcCode !== RPC.alreadyInChain && !(await nodeHas(node, transaction))) throw refused(error.reason);
  }
}

/** Resolves once the node has the transaction, whether from this call or an earlier one. */
export async function broadcast(node: Connection, transaction: SignedTransaction): Promise<void> {
  const { reason } = await testAccept(node, transaction.hex);
  if (reason !== null) {
    if (ALREADY_THERE.test(reason) || (await nodeHas(node, transaction))) return;
    throw refused(reason);
  }
  // From here the money may move, so "cancelled" would be a lie.
  const committed = node.with({ signal: undefined });
  try {
    await send(committed, transaction);
  } catch (error) {
    if (!hasCode(error, 'node-interrupted', 'node-timeout', 'node-reply')) throw error;
    await settleLostReply(committed, transaction);
  }
}

/** Told only that it failed, a user might pay a second time. */
async function settleLostReply(node: Connection, transaction: SignedTransaction): Promise<void> {
  try {
    if (!(await nodeHas(node, transaction))) await send(node, transaction);
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    throw new QuorateError(
      'broadcast-unknown',
      'The node stopped answering, so the payment may or may not have been sent. Do not make a new one: ' +
        'broadcast this one again when the node is back, which is always safe.',
      { cause: error },
    );
  }
}

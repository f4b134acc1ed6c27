import type { Minimums } from '../../bitcoin/spend/admission';
import type { Unconfirmed } from '../../bitcoin/spend/fees';
import {
  LINEAGE_LIMITS,
  type MempoolLimits,
  type MempoolView,
  type WaitingTransaction,
} from '../../bitcoin/spend/mempool';
import { signalsRbf } from '../../bitcoin/transaction/locks';
import { isNodeProblem } from '../../chain/errors';
import { GLOBAL } from '../../store/records';
import type { App, Resource } from '../context';
import { openSource } from '../node/connection';
import { knownFees, lastKnownFees } from '../node/fees';
import { readSummary } from '../sync/records';
import { WALLETS } from '../wallets/record';
import type { WalletChain } from './chain-view';

interface NodeAnswer {
  asked: ReadonlySet<string>;
  waiting: ReadonlyMap<string, WaitingTransaction>;
  limits: MempoolLimits;
  at: number;
}

/** The window reviews on each keystroke and each change. */
const WINDOW_KEEP_MS = 2000;

const lastAnswer: Resource<{ answer: NodeAnswer | null }> = { lifetime: 'unlocked', open: () => ({ answer: null }) };

function pendingTxids(app: App): Promise<string[]> {
  return app.store.read(async (reader) => {
    const txids: string[] = [];
    for (const id of (await reader.list(WALLETS, GLOBAL)).keys())
      txids.push(...(await readSummary(reader, id)).pending);
    return txids;
  });
}

/**
 * Asks for fees, and for what is joined to our waiting transactions: only the node knows what strangers' parents pay, and
 * what others have built on ours. No transaction of the store may wait for that, so it is asked first, and remembered.
 */
export async function askNode(app: App): Promise<void> {
  const last = app.use(lastAnswer);
  const txids = (await knownFees(app)) ? await pendingTxids(app) : [];
  const { answer } = last;
  const recent = answer && app.host.shell !== 'cli' && Date.now() - answer.at < WINDOW_KEEP_MS;
  if (recent && txids.every((txid) => answer.asked.has(txid))) return;
  let fresh: NodeAnswer | null = null;
  try {
    const mempool = txids.length > 0 ? (await openSource(app, { patient: false })).mempool : undefined;
    if (mempool) {
      const [limits, waiting] = await Promise.all([mempool.limits(), mempool.clusters(txids)]);
      fresh = { asked: new Set(txids), waiting, limits, at: Date.now() };
    }
  } catch (error) {
    // Offline, the last sync has to do. The node has its say at the broadcast.
    if (!isNodeProblem(error)) throw error;
  }
  last.answer = fresh;
}

export function lastMinimums(app: App): Minimums | null {
  const fees = lastKnownFees(app);
  if (!fees) return null;
  return {
    relaySatPerKvb: Math.round(fees.minimumSatPerVb * 1000),
    incrementalSatPerKvb: Math.round(fees.incrementalSatPerVb * 1000),
  };
}

/** The last sync's waiting transactions, corrected and widened by the node's last answer. */
export async function mempoolViewOf(app: App, { chain, transaction }: WalletChain): Promise<MempoolView> {
  const { answer } = app.use(lastAnswer);
  const waiting = new Map<string, Unconfirmed>(answer?.waiting);
  for (const { txid, vsize, feeSats, inputs } of chain.unconfirmed) {
    if (answer?.asked.has(txid) && !waiting.has(txid)) continue;
    const entry = waiting.get(txid) ?? { vsize, feeSats, parents: inputs.map((input) => input.slice(0, 64)) };
    const tx = await transaction(txid);
    waiting.set(txid, tx ? { ...entry, version: tx.version, final: !signalsRbf(tx) } : entry);
  }
  return { waiting, limits: answer?.limits ?? LINEAGE_LIMITS, spenderOf: (outpoint) => chain.spentBy.get(outpoint) };
}

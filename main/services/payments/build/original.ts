import { must, QuorateError } from '../../../../shared/errors';
import type { Finding } from '../../../../shared/findings';
import type { Place } from '../../../../shared/policy';
import { depthOf, tieTo } from '../../../bitcoin/payment/exclusion';
import { isAlive } from '../../../bitcoin/payment/outcome';
import type { KeptLocks } from '../../../bitcoin/spend/arrange';
import { displacedBy } from '../../../bitcoin/spend/mempool';
import { candidatePaths } from '../../../bitcoin/spend/paths';
import type { Original } from '../../../bitcoin/spend/replace';
import {
  enforcesLocktime,
  hasLock,
  LOCKTIME_THRESHOLD,
  locksFor,
  relativeLockOf,
} from '../../../bitcoin/transaction/locks';
import { outpointOf } from '../../../bitcoin/transaction/transaction';
import type { Payment } from '../book';
import type { OpenPayment } from '../open';
import { type Funds, freeCoins } from './funds';

export type Successor = 'bump' | 'cancel' | 'retry';

/** What a new version is planned from. */
export interface Basis {
  original: Original;
  change: Place | null;
  keptLocks: KeptLocks | undefined;
  findings: Finding[];
}

/** The depth that people commonly take for final. */
const SETTLED_DEPTH = 6;

function cannotReplace(why: string): QuorateError {
  return new QuorateError('not-replaceable', `This payment cannot be replaced: ${why}.`);
}

function checkReplaceable({ review, record }: OpenPayment, payment: Payment, kind: Successor): void {
  // A successor would come out of review clean, and so pass off a forged output as a payment of our own making.
  if (record.blocked) throw cannotReplace('its review has a blocking finding');
  if (review.origin === 'payjoin-receive')
    throw cannotReplace('it pays this wallet, and undoing it would lose that money');
  if (kind === 'retry') {
    if (payment.outcome !== 'paid') return;
    throw new QuorateError(
      'already-paid',
      'This payment is paid, so a retry would pay it twice. If more is owed, make a new payment.',
    );
  }
  if (review.status === 'confirmed') throw cannotReplace('it is already confirmed');
  if (payment.versions.some(({ fate }) => fate.state === 'confirmed'))
    throw cannotReplace('another version of it is confirmed');
  if (payment.outcome === 'void') throw cannotReplace('a confirmed transaction has spent one of its coins');
}

/** A bump keeps every coin. A cancellation takes those that it can still reach, and a retry only what its ties need. */
function startingCoins({ chain }: Funds, { review }: OpenPayment, kind: Successor): string[] {
  if (kind === 'retry') return [];
  const ours = review.inputs.filter((input) => input.ours).map((input) => input.outpoint);
  const reachable = ours.filter((outpoint) => {
    const spender = chain.transactions.get(chain.spentBy.get(outpoint) ?? '');
    return chain.outputs.has(outpoint) && (spender?.height ?? null) === null;
  });
  if (reachable.length > 0 && (kind === 'cancel' || reachable.length === ours.length)) return reachable;
  if (review.status !== 'conflicted') throw cannotReplace('the wallet does not know all of its coins. Sync the wallet');
  throw cannotReplace(
    kind === 'bump'
      ? 'a coin that this version spends is gone, for now or for good. Retry it instead, which cannot pay twice'
      : 'this version has no coin left to take back. Wait for a block to settle it',
  );
}

/** The coins that keep the new version from confirming together with any other, and what is left uncertain. */
function tiedCoins(
  funds: Funds,
  payment: Payment,
  start: string[],
  kind: Successor,
): { coins: string[]; findings: Finding[] } {
  const { chain, book, labels } = funds;
  const own = new Set(payment.versions.filter(isAlive).flatMap(({ inputs }) => inputs));
  const free = new Set(freeCoins(funds).map(({ outpoint }) => outpoint));
  const rankOf = (outpoint: string): number | null => {
    const coin = chain.outputs.get(outpoint);
    if (!coin || (!chain.coins.has(outpoint) && !chain.spentBy.has(outpoint))) return null;
    // The largest bears the most of the payment. One that is spoken for is a last resort, and the review says so.
    if (own.has(outpoint) || free.has(outpoint)) return -coin.sats;
    return kind === 'retry' && payment.outcome !== 'void' && !labels.frozen.has(outpoint) ? 0 : null;
  };
  // A cancellation must not depend on a coin that may vanish, and the versions that it misses are ruled out or say so.
  const { coins, loose } = tieTo(payment.versions, start, book.view, (outpoint) =>
    kind === 'cancel' && !own.has(outpoint) ? null : rankOf(outpoint),
  );
  if (loose.some((version) => isAlive(version) && (version.pays || kind !== 'cancel'))) {
    throw new QuorateError(
      'retry-unsafe',
      'Another version of this payment can still confirm, and no coin can tie the two so that only one does. Do not pay again. Send the transaction that it spends from again, or wait for a block to settle it.',
    );
  }
  const shallow =
    kind === 'retry' && loose.some((version) => version.pays && depthOf(version, book.view) < SETTLED_DEPTH);
  const message = `What ruled out the earlier version has fewer than ${SETTLED_DEPTH} confirmations, and no coin ties this one to it. If that block were undone, both could confirm. To be sure, wait before you broadcast.`;
  return { coins, findings: shallow ? [{ code: 'shallow-void', severity: 'warn', message }] : [] };
}

/** Those that its path did not need, and that have yet to pass. */
function keptLocksOf({ wallet, tip }: Funds, { judgement }: OpenPayment): KeptLocks {
  const { tx } = judgement.psbt;
  const needed = locksFor(must(wallet.paths[judgement.pathIndex]));
  const now = tx.locktime < LOCKTIME_THRESHOLD ? tip.height : tip.medianTime;
  const waits = tx.inputs.filter(
    ({ sequence }) => sequence !== needed.sequence && relativeLockOf(tx.version, sequence),
  );
  return {
    locktime: enforcesLocktime(tx) && tx.locktime > now && tx.locktime !== needed.minLocktime ? tx.locktime : null,
    sequences: new Map(waits.map((input) => [outpointOf(input), input.sequence])),
  };
}

/** It is the owners who call a spend off, above all when it is an heir's. */
function defaultPath({ wallet }: Funds, pathIndex: number, kind: Successor): number {
  if (kind !== 'cancel' || !hasLock(must(wallet.paths[pathIndex]))) return pathIndex;
  return candidatePaths(wallet).find((path) => !hasLock(path))?.index ?? pathIndex;
}

export function basisOf(
  funds: Funds,
  target: OpenPayment,
  {
    kind,
    pathIndex,
    incrementalSatPerKvb,
  }: { kind: Successor; pathIndex?: number | undefined; incrementalSatPerKvb: number },
): Basis {
  const { review, judgement, book } = target;
  const { payment } = book.find(review.id);
  checkReplaceable(target, payment, kind);
  const { coins, findings } = tiedCoins(funds, payment, startingCoins(funds, target, kind), kind);

  const displaced = displacedBy(coins, funds.node);
  // What has left our mempool may wait in others, so a bump or a cancellation outbids it all the same.
  const feeSats = kind === 'retry' ? 0 : (review.feeSats ?? 0);
  const evicts = {
    feeSats: Math.max(feeSats, displaced.feeSats),
    satPerKvb: Math.max(Math.floor((feeSats * 1000) / review.vsize), displaced.satPerKvb),
    incrementalSatPerKvb,
    dragging: displaced.dragging,
  };
  const undone =
    [...displaced.evicted.keys()].filter((txid) => funds.chain.transactions.has(txid)).length - displaced.rivals.length;
  if (undone > 0) {
    const what = undone === 1 ? 'a later transaction' : `${undone} later transactions`;
    const message = `This also pushes out ${what} of this wallet, built on the change of what it replaces. Until this one is confirmed, any of them may still go through.`;
    findings.push({ code: 'evicts-descendants', severity: 'warn', message });
  }

  const outputs = review.outputs.map((output, index) => ({ ...output, ...must(judgement.psbt.tx.outputs[index]) }));
  const [change] = outputs.filter(({ role }) => role === 'change').sort((a, b) => b.sats - a.sats);
  const data = outputs.find(({ role, sats }) => role === 'data' && sats === 0);
  const confirmedTo = (address: string | null): boolean =>
    [...funds.chain.outputs.values()].some((coin) => coin.address === address && coin.height !== null);
  return {
    original: {
      coins: coins.map((outpoint) => must(funds.chain.outputs.get(outpoint))),
      payments: outputs
        .filter((output) => output !== change && output !== data)
        .map(({ script, sats }) => ({ script, sats })),
      dataScript: data?.script,
      pathIndex: pathIndex ?? defaultPath(funds, review.pathIndex, kind),
      vsize: review.vsize,
      evicts: kind === 'retry' && displaced.rivals.length === 0 ? undefined : evicts,
    },
    // Only one version can confirm, so they share a change address, and leave no gap in the wallet's.
    change: change && !confirmedTo(change.address) ? change.place : null,
    keptLocks: kind === 'cancel' ? undefined : keptLocksOf(funds, target),
    findings,
  };
}

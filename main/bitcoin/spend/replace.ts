import { formatFeeRate, formatSats, totalSats } from '../../../shared/amounts';
import { hasCode, QuorateError } from '../../../shared/errors';
import type { Wallet } from '../wallet';
import type { SpendCoin, Tip } from './coin';
import type { Eviction } from './costs';
import { feeSatsFor, type Mempool } from './fees';
import type { Plan, SpendRequest } from './plan';
import { planSpend } from './spend';

/** A payment that is to be replaced. */
export interface Original {
  coins: readonly SpendCoin[];
  /** Its outputs other than change and data. */
  payments: readonly { script: Uint8Array; sats: number }[];
  dataScript: Uint8Array | undefined;
  pathIndex: number;
  /** The worst case when signed. */
  vsize: number;
  /** The highest rate among the transactions that spend its coins directly, rounded down. */
  rivalSatPerKvb: number;
  evicts: Eviction;
}

export interface Circumstances {
  satPerKvb: number;
  tip: Tip;
  mempool: Mempool;
}

/** The least rate at which a replacement of the same size outbids the original, in both fee and rate. */
export function replacementFloorSatPerKvb({ evicts, vsize, rivalSatPerKvb }: Original): number {
  const feeSats = evicts.feeSats + feeSatsFor(vsize, evicts.incrementalSatPerKvb);
  return Math.max(Math.ceil((feeSats * 1000) / vsize), rivalSatPerKvb + 1);
}

function replacing(
  original: Original,
  { satPerKvb, mempool }: Circumstances,
  free: readonly SpendCoin[],
): SpendRequest {
  const floor = replacementFloorSatPerKvb(original);
  if (satPerKvb < floor) {
    throw new QuorateError(
      'fee-too-low',
      `Nodes take a replacement for this payment only at ${formatFeeRate(floor / 1000)} or more. Raise the fee rate.`,
      { details: { minimumSatPerVb: floor / 1000 } },
    );
  }
  const own = new Set(original.coins.map(({ outpoint }) => outpoint));
  // A replacement may bring in no new unconfirmed coin (BIP-125 rule 2).
  const pool = free.filter((coin) => coin.height !== null && !own.has(coin.outpoint));
  // Keeping every input makes every version conflict with every other, so that the recipients are never paid twice.
  return { recipients: [], satPerKvb, required: original.coins, pool, mempool, evicts: original.evicts };
}

/** The same payments at a higher rate: from change, then from added coins, and last, if allowed, from the largest one. */
export function planBump(
  wallet: Wallet,
  original: Original,
  now: Circumstances,
  { pool, reducePayment }: { pool: readonly SpendCoin[]; reducePayment: boolean },
): Plan {
  const { payments, dataScript, pathIndex } = original;
  const request = { ...replacing(original, now, pool), recipients: payments, dataScript };
  try {
    return planSpend(wallet, request, now.tip, pathIndex);
  } catch (error) {
    if (!hasCode(error, 'insufficient-funds', 'path-not-open', 'too-large') || payments.length === 0) throw error;
  }

  const largest = payments.reduce((most, next) => (next.sats > most.sats ? next : most));
  const recipients = payments.map((payment) => (payment === largest ? { ...payment, sats: 'max' as const } : payment));
  const plan = planSpend(wallet, { ...request, recipients, pool: [] }, now.tip, pathIndex);
  const reductionSats = totalSats(payments) - totalSats(plan.payments);
  const what = `${payments.length === 1 ? 'the' : 'the largest'} recipient gets ${formatSats(reductionSats)} less`;
  if (!reducePayment) {
    throw new QuorateError(
      'needs-reduction',
      `The wallet has no change or spare coin to pay the higher fee from. It can be paid if ${what}: allow that, or add a coin to the wallet.`,
      { details: { reductionSats } },
    );
  }
  const message = `To pay the higher fee, ${what} than before.`;
  return { ...plan, findings: [...plan.findings, { code: 'payment-reduced', severity: 'info', message }] };
}

/** Sends the original's coins back to the wallet. Where they cannot bear the fee, a coin is added. */
export function planCancel(wallet: Wallet, original: Original, now: Circumstances, pool: readonly SpendCoin[]): Plan {
  return planSpend(wallet, replacing(original, now, pool), now.tip, original.pathIndex);
}

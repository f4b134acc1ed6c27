import { formatFeeRate, formatSats, totalSats } from '../../../shared/amounts';
import { hasCode, QuorateError } from '../../../shared/errors';
import type { Wallet } from '../wallet';
import type { SpendCoin, Tip } from './coin';
import { type Eviction, outbiddingFeeSats } from './costs';
import { ancestorShortfallSats, feeSatsFor, type Mempool } from './fees';
import type { Plan, SpendRequest } from './plan';
import { planSpend } from './spend';

/** A version that is to be replaced. */
export interface Original {
  /** The new version spends them all, so that it cannot confirm together with an older one. */
  coins: readonly SpendCoin[];
  /** Its outputs other than change and data. */
  payments: readonly { script: Uint8Array; sats: number }[];
  dataScript: Uint8Array | undefined;
  pathIndex: number;
  /** The worst case when signed. */
  vsize: number;
  /** Left out when there is nothing to outbid. */
  evicts: Eviction | undefined;
}

export interface Circumstances {
  satPerKvb: number;
  tip: Tip;
  mempool: Mempool;
}

/**
 * The least rate at which a replacement of the same size outbids the original, in both fee and rate. Like every rate that
 * people choose, it is that of the replacement together with any ancestors that it lifts.
 */
export function replacementFloorSatPerKvb({ evicts, vsize, coins }: Original, mempool: Mempool): number {
  if (!evicts) return 0;
  const parents = coins.map(({ txid }) => txid);
  const feeSats = outbiddingFeeSats(evicts, vsize, parents);
  let high = Math.ceil((feeSats * 1000) / vsize);
  if (ancestorShortfallSats(coins, mempool, high) === 0) return high;
  for (let low = 0; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    if (feeSatsFor(vsize, middle) + ancestorShortfallSats(coins, mempool, middle) >= feeSats) high = middle;
    else low = middle + 1;
  }
  return high;
}

function replacing(
  original: Original,
  { satPerKvb, mempool }: Circumstances,
  free: readonly SpendCoin[],
): SpendRequest {
  const floor = replacementFloorSatPerKvb(original, mempool);
  if (satPerKvb < floor) {
    throw new QuorateError(
      'fee-too-low',
      `Nodes take a replacement for this payment only at ${formatFeeRate(floor / 1000)} or more. Raise the fee rate.`,
      { details: { minimumSatPerVb: floor / 1000 } },
    );
  }
  const own = new Set(original.coins.map(({ outpoint }) => outpoint));
  // A replacement may bring in no new unconfirmed coin (BIP-125 rule 2).
  const pool = free.filter((coin) => (coin.height !== null || !original.evicts) && !own.has(coin.outpoint));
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
    // Only a fee is ever taken from a recipient, never money that the coins lack.
    if (totalSats(original.coins) < totalSats(payments)) throw error;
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

import type { Branch, Place } from '../../../shared/policy';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Digest } from './records';

export interface Coin {
  outpoint: string;
  txid: string;
  vout: number;
  sats: number;
  place: Place;
  address: string;
  /** Null in the mempool. */
  height: number | null;
  /** Seconds since 1970: its block's time, or when it was first seen. */
  time: number;
  coinbase: boolean;
  /** Every input of its transaction is ours, so nobody else can replace that. */
  fromUs: boolean;
}

export interface WalletTransaction extends Omit<Digest, 'block' | 'order'> {
  height: number | null;
  /** Of our inputs. */
  spentSats: number;
  netSats: number;
  feeSats: number | null;
  fromUs: boolean;
  balanceAfterSats: number;
}

/** All that follows from a wallet's digests. */
export interface Holdings {
  digests: ReadonlyMap<string, Digest>;
  /** Confirmed or in the mempool, oldest first. */
  transactions: ReadonlyMap<string, WalletTransaction>;
  /** Those of them that are in the mempool. */
  unconfirmed: readonly WalletTransaction[];
  /** Unspent; a spend in the mempool counts. */
  coins: ReadonlyMap<string, Coin>;
  /** Every output of ours, spent or not. */
  outputs: ReadonlyMap<string, Coin>;
  /** The txid for each input of `transactions`. */
  spentBy: ReadonlyMap<string, string>;
  /** By address, for those of ours that were paid at all. */
  timesPaid: ReadonlyMap<string, number>;
  /** Others' addresses that we have paid. */
  payees: ReadonlySet<string>;
  /** -1 for none. */
  lastUsed: Record<Branch, number>;
}

type Placed = Pick<Digest, 'block' | 'order' | 'time'>;

/** Parents come before their children. */
export function chainOrder(a: Placed, b: Placed): number {
  if (a.block && b.block) return a.block.height - b.block.height || a.order - b.order;
  if (a.block || b.block) return a.block ? -1 : 1;
  return a.time - b.time || a.order - b.order;
}

export async function buildHoldings(digests: ReadonlyMap<string, Digest>): Promise<Holdings> {
  const transactions = new Map<string, WalletTransaction>();
  const [coins, outputs] = [new Map<string, Coin>(), new Map<string, Coin>()];
  const [spentBy, timesPaid, payees] = [new Map<string, string>(), new Map<string, number>(), new Set<string>()];
  const lastUsed = { receive: -1, change: -1 };
  const slice = timeSlice();
  const ordered = [...digests.values()].sort(chainOrder);

  // Outputs are gathered first, since the times of first sight need not put a parent before its child.
  for (const { txid, block, time, coinbase, outputs: ours } of ordered) {
    for (const { vout, sats, address, place, gone } of ours) {
      const outpoint = `${txid}:${vout}`;
      const coin = {
        outpoint,
        txid,
        vout,
        sats,
        place,
        address,
        height: block?.height ?? null,
        time,
        coinbase,
        fromUs: false,
      };
      outputs.set(outpoint, coin);
      if (!gone) coins.set(outpoint, coin);
      timesPaid.set(address, (timesPaid.get(address) ?? 0) + 1);
      lastUsed[place.branch] = Math.max(lastUsed[place.branch], place.index);
    }
    if (slice.due()) await slice.rest();
  }

  let balanceSats = 0;
  for (const digest of ordered) {
    let [spentSats, receivedSats, ownInputs] = [0, 0, 0];
    for (const outpoint of digest.inputs) {
      spentBy.set(outpoint, digest.txid);
      const spent = outputs.get(outpoint);
      if (!spent) continue;
      if (coins.delete(outpoint)) balanceSats -= spent.sats;
      spentSats += spent.sats;
      ownInputs++;
    }
    const fromUs = ownInputs > 0 && ownInputs === digest.inputs.length;
    for (const { vout, sats, gone } of digest.outputs) {
      receivedSats += sats;
      if (!gone) balanceSats += sats;
      const coin = fromUs && outputs.get(`${digest.txid}:${vout}`);
      if (coin) coin.fromUs = true;
    }
    for (const address of digest.payees) payees.add(address);
    // Field by field: V8 gives each spread copy a layout of its own, which is larger and far slower to read.
    transactions.set(digest.txid, {
      txid: digest.txid,
      time: digest.time,
      inputs: digest.inputs,
      outputs: digest.outputs,
      payees: digest.payees,
      totalOutSats: digest.totalOutSats,
      vsize: digest.vsize,
      coinbase: digest.coinbase,
      height: digest.block?.height ?? null,
      spentSats,
      netSats: receivedSats - spentSats,
      feeSats: fromUs ? spentSats - digest.totalOutSats : null,
      fromUs,
      balanceAfterSats: balanceSats,
    });
    if (slice.due()) await slice.rest();
  }
  const unconfirmed = [...transactions.values()].filter(({ height }) => height === null);
  return { digests, transactions, unconfirmed, coins, outputs, spentBy, timesPaid, payees, lastUsed };
}

import { dustLimitSats, MAX_STANDARD_WEIGHT, outputWeight, overheadWeight, vsizeOf } from '../transaction/size';
import type { SpendCoin } from './coin';
import { ancestorShortfallSats, feeSatsFor, liftingSats, type Mempool } from './fees';

/** Bitcoin Core's guess at the rate at which a coin can be spent by someone in no hurry. */
const UNHURRIED_SAT_PER_KVB = 10_000;

/** What the node asks of a replacement: the fees that it evicts, and its own relay on top, and a higher rate. */
export interface Eviction {
  feeSats: number;
  incrementalSatPerKvb: number;
  /** The rate to beat with its own fee, whatever its ancestors pay; rounded down. */
  satPerKvb: number;
  /** It must lift those of its ancestors that are here past that rate as well. */
  dragging?: Mempool;
}

/** `parents` are the transactions that the replacement spends from. */
export function outbiddingFeeSats(evicts: Eviction, vsize: number, parents: readonly string[]): number {
  const { feeSats, incrementalSatPerKvb, satPerKvb, dragging } = evicts;
  const liftSats = dragging ? liftingSats(parents, dragging, satPerKvb + 1) : 0;
  return Math.max(feeSats + feeSatsFor(vsize, incrementalSatPerKvb), feeSatsFor(vsize, satPerKvb + 1) + liftSats);
}

export interface CostTerms {
  satPerKvb: number;
  inputWeight: number;
  segwit: boolean;
  outputScripts: readonly Uint8Array[];
  changeScript: Uint8Array;
  mempool: Mempool;
  evicts?: Eviction | undefined;
}

/** The sizes and fees of one payment, as functions of the coins that fund it. */
export interface Costs {
  vsize(inputCount: number, withChange: boolean): number;
  /** All that the transaction must pay, with these coins and `moreInputs` confirmed ones. */
  feeSats(coins: readonly SpendCoin[], withChange: boolean, moreInputs?: number): number;
  /** What a confirmed coin adds to the fee, rounded down: a guide for the search, whose answers `feeSats` checks. */
  inputFeeSats: number;
  /** The same for these coins, with what their unconfirmed ancestors lack. */
  addedFeeSats(coins: readonly SpendCoin[]): number;
  /** The most inputs that keep the transaction within the standard size. */
  maxInputs(withChange: boolean): number;
  /** What spending one coin is expected to cost another day. */
  laterInputSats: number;
  /** Less than this is dust. */
  minChangeSats: number;
}

export function costsOf(terms: CostTerms): Costs {
  const { satPerKvb, inputWeight, outputScripts, changeScript, mempool, evicts } = terms;
  const outputsWeight = outputScripts.reduce((sum, script) => sum + outputWeight(script), 0);
  const weight = (inputCount: number, withChange: boolean): number =>
    overheadWeight(inputCount, outputScripts.length + Number(withChange), terms.segwit) +
    inputCount * inputWeight +
    outputsWeight +
    (withChange ? outputWeight(changeScript) : 0);
  const vsize = (inputCount: number, withChange: boolean): number => vsizeOf(weight(inputCount, withChange));
  // Never above today's rate: Quorate does not spend more coins than it must on a bet that fees will rise.
  const laterInputSats = feeSatsFor(vsizeOf(inputWeight), Math.min(satPerKvb, UNHURRIED_SAT_PER_KVB));
  const inputFeeSats = Math.floor((inputWeight * satPerKvb) / 4000);

  return {
    vsize,
    feeSats(coins, withChange, moreInputs = 0) {
      const size = vsize(coins.length + moreInputs, withChange);
      const atRate = feeSatsFor(size, satPerKvb) + ancestorShortfallSats(coins, mempool, satPerKvb);
      if (!evicts) return atRate;
      const parents = coins.map(({ txid }) => txid);
      return Math.max(atRate, outbiddingFeeSats(evicts, size, parents));
    },
    inputFeeSats,
    addedFeeSats: (coins) =>
      coins.length * inputFeeSats + (mempool.size > 0 ? ancestorShortfallSats(coins, mempool, satPerKvb) : 0),
    maxInputs(withChange) {
      const count = Math.max(0, Math.floor((MAX_STANDARD_WEIGHT - weight(0, withChange)) / inputWeight));
      // From 253 inputs on, their count itself takes more room.
      return count > 0 && weight(count, withChange) > MAX_STANDARD_WEIGHT ? count - 1 : count;
    },
    laterInputSats,
    minChangeSats: dustLimitSats(changeScript),
  };
}

import type { Branch, Place } from '../../../shared/policy';
import type { TxOutput } from '../transaction/transaction';

/** One of the wallet's transactions, as the store has it. */
export interface KnownTransaction {
  /** Null where a pruned node gave only the coin. */
  raw: Uint8Array | null;
  output(vout: number): TxOutput | undefined;
  confirmations: number;
  /** Of its block, in seconds since 1970. */
  time: number | null;
}

/** Another transaction or payment that spends a coin. */
export type Rival = { kind: 'confirmed' | 'mempool'; txid: string } | { kind: 'payment'; id: string };

/** Why the wallet would not pick a coin by itself. `untrusted`: unconfirmed, and someone else can take it back. */
export type Caution = 'frozen' | 'immature' | 'untrusted';

/** All that a review believes besides the descriptor. None of it comes from the PSBT. */
export interface Knowledge {
  /** By key index. */
  names: readonly string[];
  /** As of the last sync; null with no store, or before the first. */
  tip: { height: number; medianTime: number | null } | null;
  /** The highest index used or handed out, or -1. */
  lastUsed: Record<Branch, number>;
  feeEstimateSatPerVb: number | null;
  /** Looks for a script among the wallet's own, at least up to these indexes. */
  findPlace(script: Uint8Array, upTo: Record<Branch, number>): Promise<Place | undefined>;
  transaction(txid: string): KnownTransaction | undefined;
  /** Never the payment under review itself. */
  rivalFor(outpoint: string): Rival | undefined;
  cautionsFor(outpoint: string): readonly Caution[];
  /** Addresses that the wallet has paid, or been paid at, in other transactions. */
  usedAddresses: ReadonlySet<string>;
  /** Further addresses that the user may take a recipient for, such as those of pending payments. */
  otherAddresses: readonly string[];
}

/** For work with no store and no node. */
export function offlineKnowledge(findPlace: Knowledge['findPlace'], names: readonly string[] = []): Knowledge {
  return {
    names,
    tip: null,
    lastUsed: { receive: -1, change: -1 },
    feeEstimateSatPerVb: null,
    findPlace,
    transaction: () => undefined,
    rivalFor: () => undefined,
    cautionsFor: () => [],
    usedAddresses: new Set(),
    otherAddresses: [],
  };
}

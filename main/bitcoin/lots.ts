/**
 * Curve work that a second thread does ahead of need, in shared memory. Each answer is kept with its whole question, and
 * is given only for that question, so a wrong guess at what will be needed costs time and changes no result.
 */
import { must } from '../../shared/errors';
import { equalBytes } from './transaction/bytes';

/** A slot is free until one thread takes it. The helper works from the last, towards the main thread. */
const STATE = { free: 0, taken: 1, answered: 2 };
const KEY_BYTES = 33;
const [SIGNATURE_END, HASH_END, CLAIM_BYTES] = [64, 96, 96 + KEY_BYTES];

interface Parent {
  publicKey: Uint8Array;
  chainCode: Uint8Array;
}

/** That a compact ECDSA signature of a hash is by a compressed key. */
export type Claim = [signature: Uint8Array, hash: Uint8Array, publicKey: Uint8Array];

interface KeyLot {
  parents: Parent[];
  indexes: number[];
  /** The child of each parent at the first index, then at the second, and so on. */
  children: Uint8Array;
  states: Int32Array;
}

/** A claim is answered only if it holds. */
interface ClaimLot {
  claims: Uint8Array;
  states: Int32Array;
}

export type Lot = KeyLot | ClaimLot;

/** The lots that are open, each with the way to its slots. */
const keyLots = new Map<Lot, KeyLot & { rows: Map<number, number> }>();
const claimLots = new Map<Lot, ClaimLot & { slots: Map<number, number> }>();

const sharedBytes = (length: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(length));
const newStates = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * count));

function take({ states }: Lot, slot: number): number {
  return Atomics.compareExchange(states, slot, STATE.free, STATE.taken);
}

/** Only finds the slot to compare with. */
function tagOf(signature: Uint8Array): number {
  return (
    ((signature[28] ?? 0) << 22) ^ ((signature[29] ?? 0) << 16) ^ ((signature[30] ?? 0) << 8) ^ (signature[31] ?? 0)
  );
}

function claimAt({ claims }: ClaimLot, slot: number): Claim {
  const at = slot * CLAIM_BYTES;
  return [
    claims.subarray(at, at + SIGNATURE_END),
    claims.subarray(at + SIGNATURE_END, at + HASH_END),
    claims.subarray(at + HASH_END, at + CLAIM_BYTES),
  ];
}

export function openKeyLot(parents: Parent[], indexes: number[]): Lot {
  const count = parents.length * indexes.length;
  const lot = { parents, indexes, children: sharedBytes(count * KEY_BYTES), states: newStates(count) };
  keyLots.set(lot, { ...lot, rows: new Map(indexes.map((index, row) => [index, row])) });
  return lot;
}

/** Each claim's parts must have their usual lengths. */
export function openClaimLot(claims: readonly Claim[]): Lot {
  const lot = { claims: sharedBytes(claims.length * CLAIM_BYTES), states: newStates(claims.length) };
  const slots = new Map<number, number>();
  claims.forEach((claim, slot) => {
    lot.claims.set(claim[0], slot * CLAIM_BYTES);
    lot.claims.set(claim[1], slot * CLAIM_BYTES + SIGNATURE_END);
    lot.claims.set(claim[2], slot * CLAIM_BYTES + HASH_END);
    slots.set(tagOf(claim[0]), slot);
  });
  claimLots.set(lot, { ...lot, slots });
  return lot;
}

/** Forgets its answers, and stops the helper's work on it. */
export function closeLot(lot: Lot): void {
  keyLots.delete(lot);
  claimLots.delete(lot);
  lot.states.fill(STATE.taken);
}

/** Undefined unless the helper has finished this very key. */
export function childDerivedAhead({ publicKey, chainCode }: Parent, index: number): Uint8Array | undefined {
  if (keyLots.size === 0) return undefined;
  for (const lot of keyLots.values()) {
    const row = lot.rows.get(index);
    const column = lot.parents.findIndex(
      (parent) => equalBytes(parent.publicKey, publicKey) && equalBytes(parent.chainCode, chainCode),
    );
    if (row === undefined || column < 0) continue;
    const slot = row * lot.parents.length + column;
    if (take(lot, slot) === STATE.answered) return lot.children.slice(slot * KEY_BYTES, (slot + 1) * KEY_BYTES);
  }
  return undefined;
}

/** False unless the helper has found that this very claim holds. */
export function verifiedAhead(signature: Uint8Array, hash: Uint8Array, publicKey: Uint8Array): boolean {
  for (const lot of claimLots.values()) {
    const slot = lot.slots.get(tagOf(signature));
    if (slot === undefined || take(lot, slot) !== STATE.answered) continue;
    const held = claimAt(lot, slot);
    if (equalBytes(held[0], signature) && equalBytes(held[1], hash) && equalBytes(held[2], publicKey)) return true;
  }
  return false;
}

interface Means {
  childrenOf(parent: Parent): (index: number) => Uint8Array;
  verifyEcdsa(...claim: Claim): boolean;
}

/** The helper's share of a lot. */
export function answerLot(lot: Lot, { childrenOf, verifyEcdsa }: Means): void {
  const derivers = 'parents' in lot ? lot.parents.map(childrenOf) : [];
  for (let slot = lot.states.length - 1; slot >= 0; slot--) {
    if (take(lot, slot) !== STATE.free) continue;
    if ('parents' in lot) {
      const index = must(lot.indexes[Math.floor(slot / derivers.length)]);
      lot.children.set(must(derivers[slot % derivers.length])(index), slot * KEY_BYTES);
    } else if (!verifyEcdsa(...claimAt(lot, slot))) continue;
    Atomics.store(lot.states, slot, STATE.answered);
  }
}

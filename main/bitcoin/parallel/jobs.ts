/** The curve work that can go to another thread. Every thread fills a job's slots with the same functions. */
import { must } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import type { Branch, Place } from '../../../shared/policy';
import { verifyNow } from '../curve';
import type { Wallet } from '../wallet';
import type { Fill, Slots } from './slots';

/** `count` addresses of one branch, starting at index `from`. */
export interface Span {
  branch: Branch;
  from: number;
  count: number;
}

interface OfWallet {
  descriptor: string;
  network: Network;
}

export type Job = { slots: Slots } & (
  | ({ kind: 'scripts'; chunks: Span[] } & OfWallet)
  | ({ kind: 'keys'; places: Place[] } & OfWallet)
  | { kind: 'signatures' }
);

/** Hands a job to other threads, which may do all of it or none. */
export type Help = (job: Job) => void;

export const KEY_BYTES = 33;

/** Where each part lies in a slot of signatures. An x-only key follows a zero. */
export const CLAIM = { signature: 0, hash: 64, key: 96, holds: 96 + KEY_BYTES, bytes: 97 + KEY_BYTES };

/** A slot holds the scripts of one chunk, which are equally long at every index of a wallet. */
export function fillScripts(wallet: Wallet, chunks: readonly Span[]): Fill {
  return (slot, at) => {
    const { branch, from, count } = must(chunks[at]);
    for (let step = 0; step < count; step++) {
      const script = wallet.scriptAt({ branch, index: from + step });
      slot.set(script, step * script.length);
    }
  };
}

/** A slot holds the public keys of one place. */
export function fillKeys(wallet: Wallet, places: readonly Place[]): Fill {
  return (slot, at) => {
    for (const [position, key] of wallet.publicKeysAt(must(places[at])).entries()) slot.set(key, position * KEY_BYTES);
  };
}

export const fillVerdict: Fill = (slot) => {
  const [signature, hash] = [slot.subarray(CLAIM.signature, CLAIM.hash), slot.subarray(CLAIM.hash, CLAIM.key)];
  const key = slot.subarray(slot[CLAIM.key] === 0 ? CLAIM.key + 1 : CLAIM.key, CLAIM.holds);
  slot[CLAIM.holds] = Number(verifyNow(signature, hash, key));
};

import type { Place } from '../../../shared/policy';
import { toHex } from '../../bitcoin/hash';
import { pace } from '../../bitcoin/review/pace';
import type { Wallet } from '../../bitcoin/wallet';
import type { Indexes } from './indexes';

/** Finds a script among those derived so far, which may be more than were asked for. */
export interface ScriptIndex {
  placeOf(script: Uint8Array | string): Place | undefined;
}

interface Derived {
  places: Map<string, Place>;
  counts: Indexes;
}

const derivedByWallet = new WeakMap<Wallet, Derived>();

/** Covers each index below `upTo`. Each script is derived once, however many callers ask at the same time. */
export async function scriptIndex(wallet: Wallet, upTo: Indexes): Promise<ScriptIndex> {
  const derived: Derived = derivedByWallet.get(wallet) ?? { places: new Map(), counts: { receive: 0, change: 0 } };
  derivedByWallet.set(wallet, derived);
  const { places, counts } = derived;
  const work = pace();
  for (const branch of ['receive', 'change'] as const) {
    while (counts[branch] < upTo[branch]) {
      const place = { branch, index: counts[branch] };
      places.set(toHex(wallet.scriptAt(place)), place);
      counts[branch]++;
      if (work.due()) await work.rest();
    }
  }
  return { placeOf: (script) => places.get(typeof script === 'string' ? script : toHex(script)) };
}

import { BRANCHES, type Place } from '../../../shared/policy';
import { toHex } from '../../bitcoin/hash';
import type { Wallet } from '../../bitcoin/wallet';
import type { Indexes } from './indexes';
import { forEachScript } from './spans';

/** Finds a script among those derived so far, which may be more than were asked for. */
export interface ScriptIndex {
  placeOf(script: Uint8Array | string): Place | undefined;
}

interface Derived {
  places: Map<string, Place>;
  counts: Indexes;
  growing: Promise<void> | null;
}

const derivedByWallet = new WeakMap<Wallet, Derived>();

function grow(wallet: Wallet, { places, counts }: Derived, upTo: Indexes): Promise<void> {
  const spans = BRANCHES.map((branch) => {
    return { branch, from: counts[branch], count: Math.max(0, upTo[branch] - counts[branch]) };
  });
  return forEachScript(wallet, spans, (place, script) => {
    places.set(toHex(script), place);
    counts[place.branch] = place.index + 1;
  });
}

/** Covers each index below `upTo`. Each script is derived once, however many callers ask at the same time. */
export async function scriptIndex(wallet: Wallet, upTo: Indexes): Promise<ScriptIndex> {
  const derived: Derived = derivedByWallet.get(wallet) ?? {
    places: new Map(),
    counts: { receive: 0, change: 0 },
    growing: null,
  };
  derivedByWallet.set(wallet, derived);
  const { places, counts } = derived;
  while (counts.receive < upTo.receive || counts.change < upTo.change) {
    derived.growing ??= grow(wallet, derived, upTo).finally(() => {
      derived.growing = null;
    });
    await derived.growing;
  }
  return { placeOf: (script) => places.get(typeof script === 'string' ? script : toHex(script)) };
}

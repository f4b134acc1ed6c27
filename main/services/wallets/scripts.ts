import { BRANCHES, type Branch, type Place } from '../../../shared/policy';
import { toHex } from '../../bitcoin/hash';
import type { Wallet } from '../../bitcoin/wallet';
import type { Indexes } from './indexes';
import { forEachScript } from './spans';

/** Finds a script among those derived so far, which may be more than were asked for. */
export interface ScriptIndex {
  placeOf(script: Uint8Array | string): Place | undefined;
  /** In hex, by index. */
  readonly scripts: Record<Branch, readonly string[]>;
}

interface Derived {
  places: Map<string, Place>;
  scripts: Record<Branch, string[]>;
  growing: Promise<void> | null;
}

const derivedByWallet = new WeakMap<Wallet, Derived>();

function grow(wallet: Wallet, { places, scripts }: Derived, upTo: Indexes): Promise<void> {
  const spans = BRANCHES.map((branch) => {
    const from = scripts[branch].length;
    return { branch, from, count: Math.max(0, upTo[branch] - from) };
  });
  return forEachScript(wallet, spans, (place, script) => {
    const hex = toHex(script);
    places.set(hex, place);
    scripts[place.branch].push(hex);
  });
}

/** Covers each index below `upTo`. Each script is derived once, however many callers ask at the same time. */
export async function scriptIndex(wallet: Wallet, upTo: Indexes): Promise<ScriptIndex> {
  const derived: Derived = derivedByWallet.get(wallet) ?? {
    places: new Map(),
    scripts: { receive: [], change: [] },
    growing: null,
  };
  derivedByWallet.set(wallet, derived);
  const { places, scripts } = derived;
  while (scripts.receive.length < upTo.receive || scripts.change.length < upTo.change) {
    derived.growing ??= grow(wallet, derived, upTo).finally(() => {
      derived.growing = null;
    });
    await derived.growing;
  }
  return { scripts, placeOf: (script) => places.get(typeof script === 'string' ? script : toHex(script)) };
}

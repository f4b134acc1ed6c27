import { BRANCHES, type Branch, type Place } from '../../../shared/policy';
import { addressToScript } from '../../bitcoin/address';
import { toHex } from '../../bitcoin/hash';
import type { Span } from '../../bitcoin/parallel/jobs';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Wallet } from '../../bitcoin/wallet';
import type { Indexes } from './indexes';
import { startScripts } from './spans';

/** Finds a script among those derived so far, which may be more than were asked for. */
export interface ScriptIndex {
  placeOf(script: Uint8Array | string): Place | undefined;
  /** In hex, by index. */
  readonly scripts: Record<Branch, readonly string[]>;
}

interface Derived {
  places: Map<string, Place>;
  scripts: Record<Branch, string[]>;
  /** Finishes the growth that has been started, if any. All who call it share one run. */
  finish: (() => Promise<void>) | null;
}

const derivedByWallet = new WeakMap<Wallet, Derived>();

/** Outputs that a sync has stored. Each one's place was found by deriving its script, which need not be done twice. */
export type Paid = ReadonlyMap<string, { place: Place; address: string }>;

/** The runs of indexes, from `from` and below `upTo`, that have no script in `found`, which starts at `from`. */
function gapsIn(found: readonly string[], branch: Branch, from: number, upTo: number): Span[] {
  const gaps: Span[] = [];
  for (let index = from; index < upTo; index++) {
    if (found[index - from]) continue;
    const last = gaps.at(-1);
    if (last && last.from + last.count === index) last.count++;
    else gaps.push({ branch, from: index, count: 1 });
  }
  return gaps;
}

/** Takes what stored outputs give, and starts spare cores on the rest. */
async function startGrowing(
  wallet: Wallet,
  { places, scripts }: Derived,
  upTo: Indexes,
  paid: Paid | undefined,
): Promise<() => Promise<void>> {
  const room = (branch: Branch): string[] => new Array(Math.max(0, upTo[branch] - scripts[branch].length)).fill('');
  const found = { receive: room('receive'), change: room('change') };
  function keep(place: Place, script: Uint8Array): void {
    const hex = toHex(script);
    places.set(hex, place);
    found[place.branch][place.index - scripts[place.branch].length] = hex;
  }

  const slice = timeSlice();
  for (const { place, address } of paid?.values() ?? []) {
    const { branch, index } = place;
    if (index < scripts[branch].length || found[branch][index - scripts[branch].length] !== '') continue;
    keep(place, addressToScript(address, wallet.network));
    if (slice.due()) await slice.rest();
  }
  const gaps = BRANCHES.flatMap((branch) => gapsIn(found[branch], branch, scripts[branch].length, upTo[branch]));
  const visitScripts = startScripts(wallet, gaps);
  return async () => {
    await visitScripts(keep);
    for (const branch of BRANCHES) for (const hex of found[branch]) scripts[branch].push(hex);
  };
}

function derivedOf(wallet: Wallet): Derived {
  const derived = derivedByWallet.get(wallet) ?? {
    places: new Map(),
    scripts: { receive: [], change: [] },
    finish: null,
  };
  derivedByWallet.set(wallet, derived);
  return derived;
}

const covers = ({ scripts }: Derived, upTo: Indexes): boolean =>
  BRANCHES.every((branch) => scripts[branch].length >= upTo[branch]);

/** Starts on each index below `upTo`, unless a growth has been started already. Whoever needs more finishes it. */
export function expectScripts(wallet: Wallet, upTo: Indexes, paid?: Paid): void {
  const derived = derivedOf(wallet);
  if (derived.finish || covers(derived, upTo)) return;
  const started = startGrowing(wallet, derived, { ...upTo }, paid);
  // A failure is reported to whoever finishes.
  void Promise.allSettled([started]);
  let finished: Promise<void> | undefined;
  derived.finish = () => {
    finished ??= started
      .then((finish) => finish())
      .finally(() => {
        derived.finish = null;
      });
    return finished;
  };
}

export async function finishExpectedScripts(wallet: Wallet): Promise<void> {
  await derivedOf(wallet).finish?.();
}

/** Covers each index below `upTo`. Each script is derived once, however many callers ask at the same time. */
export async function scriptIndex(wallet: Wallet, upTo: Indexes, paid?: Paid): Promise<ScriptIndex> {
  const derived = derivedOf(wallet);
  const { places, scripts } = derived;
  while (!covers(derived, upTo)) {
    expectScripts(wallet, upTo, paid);
    await derived.finish?.();
  }
  return { scripts, placeOf: (script) => places.get(typeof script === 'string' ? script : toHex(script)) };
}

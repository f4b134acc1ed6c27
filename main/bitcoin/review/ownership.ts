import { groupDigits } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import { type Branch, type Place, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { scriptKind } from '../address';
import { toHex } from '../hash';
import { HARDENED } from '../keys/path';
import type { Origin } from '../psbt/values';
import { xOnly } from '../psbt/wallet-fields';
import { equalBytes } from '../transaction/bytes';
import type { DerivedKey, DerivedOutput, Wallet } from '../wallet';
import type { Knowledge } from './knowledge';

/** Wallets restored from a backup look this far past the last used address, at best. */
export const MAX_INDEX_GAP = 1000;

/** Honest derivations all end in one index. Each further one that a hostile PSBT lists would cost a derivation. */
const MAX_HINTED_INDEXES = 4;
/** Twice what the largest standard transaction could need, and a few seconds of work. */
const MAX_FALSE_LEADS = 25_000;

/** Tells the wallet's scripts from others by deriving them. What a PSBT says only suggests where to look. */
export class Ownership {
  /** Of each cosigner's account key. */
  readonly accountPaths: readonly number[][];
  private readonly kind: string;
  private readonly fingerprints: ReadonlySet<string>;
  private readonly changeSteps: ReadonlySet<number | undefined>;
  /** Keys that are the same in every address. Their paths do not end in an index. */
  private readonly fixedKeys: Uint8Array[];
  private falseLeads = 0;

  constructor(
    private readonly wallet: Wallet,
    private readonly knowledge: Knowledge,
  ) {
    const sample = wallet.outputAt({ branch: 'change', index: 0 });
    const keys = this.heldKeys(sample);
    this.accountPaths = keys.map(({ path, steps }) => path.slice(0, path.length - steps.length));
    this.kind = scriptKind(sample.script);
    this.fingerprints = new Set(
      [...keys, ...sample.aggregates].map((key) => key.fingerprint).filter((known) => known !== UNKNOWN_FINGERPRINT),
    );
    this.changeSteps = new Set([...keys, ...sample.aggregates].flatMap((key) => key.steps.at(-2) ?? []));
    this.fixedKeys = [sample, wallet.outputAt({ branch: 'receive', index: 0 })].flatMap(({ place, keys: first }) => {
      const second = wallet.outputAt({ ...place, index: 1 }).keys;
      return first
        .filter(({ steps }, at) => steps.at(-1) === second[at]?.steps.at(-1))
        .map((key) => xOnly(key.publicKey));
    });
  }

  private heldKeys({ keys }: DerivedOutput): DerivedKey[] {
    return keys.filter((key) => !this.wallet.keys[key.keyIndex]?.unspendable);
  }

  /** Counts a derivation that found nothing of ours. */
  private wasted(): void {
    if (++this.falseLeads <= MAX_FALSE_LEADS) return;
    const limit = groupDigits(MAX_FALSE_LEADS);
    throw new QuorateError(
      'too-large',
      `A PSBT may point to at most ${limit} addresses that are not this wallet's, and this one points to more.`,
    );
  }

  private hintedPlaces(origins: readonly Origin[]): Place[] {
    const places: Place[] = [];
    const ours = origins.filter(({ fingerprint }) => this.fingerprints.has(fingerprint));
    const isFixed = ({ publicKey }: Origin): boolean => this.fixedKeys.some((key) => equalBytes(key, xOnly(publicKey)));
    const hints = ours.concat(origins);
    for (const { path } of this.fixedKeys.length > 0 ? [...hints.filter((hint) => !isFixed(hint)), ...hints] : hints) {
      const index = path.at(-1) ?? HARDENED;
      if (index >= HARDENED || places.some((place) => place.index === index)) continue;
      const branches: Branch[] = this.changeSteps.has(path.at(-2)) ? ['change', 'receive'] : ['receive', 'change'];
      for (const branch of branches) places.push({ branch, index });
      if (places.length === 2 * MAX_HINTED_INDEXES) break;
    }
    return places;
  }

  byHint(script: Uint8Array, origins: readonly Origin[]): DerivedOutput | null {
    if (scriptKind(script) !== this.kind) return null;
    for (const place of this.hintedPlaces(origins)) {
      const output = this.wallet.outputAt(place);
      if (equalBytes(output.script, script)) return output;
      this.wasted();
    }
    return null;
  }

  /** For a script that comes with no hint, or a false one. */
  async bySearch(script: Uint8Array, lastUsed: Record<Branch, number>): Promise<DerivedOutput | null> {
    if (scriptKind(script) !== this.kind) return null;
    const upTo = { receive: lastUsed.receive + MAX_INDEX_GAP, change: lastUsed.change + MAX_INDEX_GAP };
    const place = await this.knowledge.findPlace(script, upTo);
    const output = place && this.wallet.outputAt(place);
    return output && equalBytes(output.script, script) ? output : null;
  }

  /** Whether a device could take these origins for the wallet's own: by a fingerprint, or by the key itself. */
  isClaimedBy(origins: readonly Origin[]): boolean {
    if (origins.some(({ fingerprint }) => this.fingerprints.has(fingerprint))) return true;
    if (origins.length === 0) return false;
    const claimed = new Set(origins.map(({ publicKey }) => toHex(xOnly(publicKey))));
    return this.hintedPlaces(origins).some((place) => {
      this.wasted();
      const output = this.wallet.outputAt(place);
      return [...this.heldKeys(output), ...output.aggregates].some((key) => claimed.has(toHex(xOnly(key.publicKey))));
    });
  }
}

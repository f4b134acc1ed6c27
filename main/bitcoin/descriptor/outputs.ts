/** Derives a wallet's addresses, alone or with all that a PSBT says about them. */
import { must } from '../../../shared/errors';
import type { Branch, Place } from '../../../shared/policy';
import { hash160, toHex } from '../hash';
import { hasOrigin } from '../keys/account';
import { parsePath } from '../keys/path';
import { aggregateOf } from '../musig/aggregate';
import { compareBytes } from '../transaction/bytes';
import type { AggregateKey, DerivedKey, DerivedOutput, ScriptKey, TapLeaf } from '../wallet';
import type { Accounts } from './accounts';
import { deriverOf, type Scripts, scriptsOf, TAPSCRIPT_VERSION } from './derive';
import { formatSuffix, type KeyExpression, type Suffix, stepsOn } from './key-expression';
import { isMusig, keysIn, type MusigExpression, type PlacedKey } from './musig-expression';
import { duplicateKey } from './refusals';
import type { Shape } from './shape';

export const BRANCH_NUMBERS: Record<Branch, number> = { receive: 0, change: 1 };

/** A key expression, counted once however many leaves repeat it. */
interface Lineage {
  expression: KeyExpression;
  keyIndex: number;
  fingerprint: string;
  originSteps: number[];
  derivers: Record<Branch, (index: number) => Uint8Array>;
}

/** The same for a `musig()`. Its participants are indexes into the lineages. */
interface AggregateLineage extends Pick<Lineage, 'derivers'> {
  expression: MusigExpression;
  participants: number[];
}

type Keys = Pick<DerivedOutput, 'keys' | 'aggregates'>;

const fingerprintOf = (publicKey: Uint8Array): string => toHex(hash160(publicKey).subarray(0, 4));
const deriversOf = (key: PlacedKey): Lineage['derivers'] => ({ receive: deriverOf(key, 0), change: deriverOf(key, 1) });

function stepsAt(suffix: Suffix, { branch, index }: Place): number[] {
  const steps = stepsOn(suffix, BRANCH_NUMBERS[branch]);
  if (suffix.ranged) steps.push(index);
  return steps;
}

function lineageOf(expression: KeyExpression, keyIndex: number): Lineage {
  const { origin, publicKey } = expression;
  return {
    expression,
    keyIndex,
    fingerprint: hasOrigin(origin) ? origin.fingerprint : fingerprintOf(publicKey),
    originSteps: parsePath(origin.path),
    derivers: deriversOf(expression),
  };
}

export class Outputs {
  private readonly shape: Shape;
  private readonly lineages: Lineage[] = [];
  private readonly aggregates: AggregateLineage[] = [];
  /** For each key expression, its index into an output's `keys` followed by its `aggregates`. */
  private readonly positions: number[];

  constructor(shape: Shape, { keyIndexes }: Accounts) {
    this.shape = shape;
    const seen = new Map<string, number>();
    const once = (name: string, add: () => number): number => must(seen.set(name, seen.get(name) ?? add()).get(name));
    const held = shape.keys.map((placed, at) =>
      keysIn(placed).map((expression, within) => {
        const keyIndex = must(keyIndexes[at]?.[within]);
        return once(keyIndex + formatSuffix(expression), () => this.lineages.push(lineageOf(expression, keyIndex)) - 1);
      }),
    );
    this.positions = shape.keys.map((expression, at) => {
      const participants = must(held[at]);
      if (!isMusig(expression)) return must(participants[0]);
      const add = (): number =>
        this.aggregates.push({ expression, participants, derivers: deriversOf(expression) }) - 1;
      return this.lineages.length + once(`(${participants.toSorted()})${formatSuffix(expression)}`, add);
    });
    this.refuseRepeats('receive');
    this.refuseRepeats('change');
  }

  scriptAt(place: Place): Uint8Array {
    return this.scriptsFor(this.publicKeysAt(place)).script;
  }

  outputOf(place: Place, publicKeys: Uint8Array[]): DerivedOutput {
    const keys = this.lineages.map(({ expression, keyIndex, fingerprint, originSteps }, at): DerivedKey => {
      const steps = stepsAt(expression, place);
      return { keyIndex, publicKey: must(publicKeys[at]), fingerprint, path: [...originSteps, ...steps], steps };
    });
    const aggregates = this.aggregates.map(({ expression, participants: positions }, at): AggregateKey => {
      const participants = positions
        .map((each) => must(keys[each]))
        .sort((a, b) => compareBytes(a.publicKey, b.publicKey));
      const root = aggregateOf(participants.map(({ publicKey }) => publicKey));
      const publicKey = must(publicKeys[keys.length + at]);
      return { publicKey, participants, root, fingerprint: fingerprintOf(root), steps: stepsAt(expression, place) };
    });
    const { taproot, ...scripts } = this.scriptsFor(publicKeys);
    return {
      place,
      keys,
      aggregates,
      ...scripts,
      ...(taproot && { taproot: this.taprootOf(taproot, { keys, aggregates }) }),
    };
  }

  /** The key that a key expression gives in this output. */
  keyIn({ keys, aggregates }: Keys, expression: number): ScriptKey {
    const position = must(this.positions[expression]);
    return keys[position] ?? must(aggregates[position - keys.length]);
  }

  publicKeysAt({ branch, index }: Place): Uint8Array[] {
    const publicKeys = this.lineages.map(({ derivers }) => derivers[branch](index));
    for (const { derivers } of this.aggregates) publicKeys.push(derivers[branch](index));
    return publicKeys;
  }

  private scriptsFor(publicKeys: Uint8Array[]): Scripts {
    const byExpression = this.positions.map((position) => must(publicKeys[position]));
    return scriptsOf(this.shape, byExpression);
  }

  private taprootOf(derived: NonNullable<Scripts['taproot']>, keys: Keys): DerivedOutput['taproot'] {
    const internalKey = this.keyIn(keys, 0);
    const head = [Uint8Array.of(TAPSCRIPT_VERSION | Number(derived.oddOutputKey)), internalKey.publicKey.subarray(1)];
    const leaves = derived.leaves.map(
      ({ script, hash, proof }, at): TapLeaf => ({
        script,
        hash,
        depth: proof.length,
        controlBlock: new Uint8Array(Buffer.concat([...head, ...proof])),
        keys: must(this.shape.scripts[at]).compiled.gaps.map(({ key }) => this.keyIn(keys, key)),
      }),
    );
    return { internalKey, merkleRoot: derived.merkleRoot, leaves };
  }

  /** Derived keys are compared, because two xpubs that look unrelated can lead to one key. */
  private refuseRepeats(branch: Branch): void {
    const points = this.publicKeysAt({ branch, index: 0 }).map((key) => toHex(key.subarray(1)));
    for (const { compiled } of this.shape.scripts) {
      const firstSlots = new Map<string, number>();
      for (const [slot, { key }] of compiled.gaps.entries()) {
        const point = must(points[must(this.positions[key])]);
        const first = firstSlots.get(point);
        if (first !== undefined) throw duplicateKey(`One key fills slots ${first + 1} and ${slot + 1} of a script.`);
        firstSlots.set(point, slot);
      }
    }
  }
}

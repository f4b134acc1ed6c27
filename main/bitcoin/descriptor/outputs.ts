/** Derives a wallet's addresses, alone or with all that a PSBT says about them. */
import { must } from '../../../shared/errors';
import type { Branch, Place } from '../../../shared/policy';
import { hash160, toHex } from '../hash';
import { hasOrigin } from '../keys/account';
import { parsePath } from '../keys/path';
import type { DerivedKey, DerivedOutput, TapLeaf } from '../wallet';
import type { Accounts } from './accounts';
import { deriverOf, type Scripts, scriptsOf, TAPSCRIPT_VERSION } from './derive';
import { formatSuffix, type KeyExpression, stepsOn } from './key-expression';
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

function lineageOf(expression: KeyExpression, keyIndex: number): Lineage {
  const { origin, publicKey } = expression;
  return {
    expression,
    keyIndex,
    fingerprint: hasOrigin(origin) ? origin.fingerprint : toHex(hash160(publicKey).subarray(0, 4)),
    originSteps: parsePath(origin.path),
    derivers: { receive: deriverOf(expression, 0), change: deriverOf(expression, 1) },
  };
}

export class Outputs {
  private readonly shape: Shape;
  private readonly lineages: Lineage[] = [];
  /** For each key expression, its index into `lineages`, and so into an output's `keys`. */
  private readonly positions: number[];

  constructor(shape: Shape, { keyIndexes }: Accounts) {
    this.shape = shape;
    const seen = new Map<string, number>();
    this.positions = shape.keys.map((expression, at) => {
      const keyIndex = must(keyIndexes[at]);
      const name = keyIndex + formatSuffix(expression);
      const position = seen.get(name) ?? this.lineages.push(lineageOf(expression, keyIndex)) - 1;
      seen.set(name, position);
      return position;
    });
    this.refuseRepeats('receive');
    this.refuseRepeats('change');
  }

  scriptAt(place: Place): Uint8Array {
    return this.scriptsFor(this.publicKeysAt(place)).script;
  }

  outputAt(place: Place): DerivedOutput {
    const publicKeys = this.publicKeysAt(place);
    const keys = this.lineages.map(({ expression, keyIndex, fingerprint, originSteps }, at): DerivedKey => {
      const steps = stepsOn(expression, BRANCH_NUMBERS[place.branch]);
      if (expression.ranged) steps.push(place.index);
      return { keyIndex, publicKey: must(publicKeys[at]), fingerprint, path: [...originSteps, ...steps], steps };
    });
    const { taproot, ...scripts } = this.scriptsFor(publicKeys);
    return { place, keys, ...scripts, ...(taproot && { taproot: this.taprootOf(taproot, keys) }) };
  }

  /** The key that a key expression gives in this output. */
  keyIn({ keys }: Pick<DerivedOutput, 'keys'>, expression: number): DerivedKey {
    return must(keys[must(this.positions[expression])]);
  }

  private publicKeysAt({ branch, index }: Place): Uint8Array[] {
    return this.lineages.map(({ derivers }) => derivers[branch](index));
  }

  private scriptsFor(publicKeys: Uint8Array[]): Scripts {
    const byExpression = this.positions.map((position) => must(publicKeys[position]));
    return scriptsOf(this.shape, byExpression);
  }

  private taprootOf(derived: NonNullable<Scripts['taproot']>, keys: DerivedKey[]): DerivedOutput['taproot'] {
    const internalKey = this.keyIn({ keys }, 0);
    const head = [Uint8Array.of(TAPSCRIPT_VERSION | Number(derived.oddOutputKey)), internalKey.publicKey.subarray(1)];
    const leaves = derived.leaves.map(
      ({ script, hash, proof }, at): TapLeaf => ({
        script,
        hash,
        depth: proof.length,
        controlBlock: new Uint8Array(Buffer.concat([...head, ...proof])),
        keys: must(this.shape.scripts[at]).compiled.gaps.map(({ key }) => this.keyIn({ keys }, key)),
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

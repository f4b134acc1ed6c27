/** `musig()` (BIP-390): several keys that stand in a script as one. */
import type { Expression } from './expression';
import { branchCount, type KeyExpression, parseKeyExpression, parseSuffix, type Suffix } from './key-expression';
import { badDescriptor, checkKeyCount } from './refusals';

/** Either its own suffix leads from address to address, or those of its participants do. */
export interface MusigExpression extends Suffix {
  participants: KeyExpression[];
  start: number;
  end: number;
}

/** What stands in a key's place. */
export type PlacedKey = KeyExpression | MusigExpression;

/** Checking one share costs time for every participant, and there is a share for each. */
const MAX_PARTICIPANTS = 20;

export const isMusig = (key: PlacedKey): key is MusigExpression => 'participants' in key;
export const keysIn = (key: PlacedKey): KeyExpression[] => (isMusig(key) ? key.participants : [key]);
export const hasSuffix = ({ steps, ranged }: Suffix): boolean => ranged || steps.length > 0;

/** Whether every address has an aggregate of its own, so that no one xpub stands for them all. */
export function aggregatesAfresh({ participants }: MusigExpression): boolean {
  return participants.some(({ ranged }) => ranged);
}

export function parsePlacedKey(expression: Expression, taproot: boolean): PlacedKey {
  const { args, tail, start } = expression;
  if (!args || !tail) return parseKeyExpression(expression, taproot);
  if (!taproot) throw badDescriptor('musig() can only be used inside tr()');
  if (!/^(\/|$)/.test(tail.text)) throw badDescriptor('only derivation steps can follow musig()');
  checkKeyCount(args.length, MAX_PARTICIPANTS, 'musig()');
  // A participant's parity counts, so an x-only key cannot be one.
  const participants = args.map((participant) => parseKeyExpression(participant, false));
  const suffix = parseSuffix(tail.text, expression);
  if (hasSuffix(suffix) && participants.some((key) => !key.extended || key.ranged || branchCount(key) > 1)) {
    throw badDescriptor('steps can follow musig() only if its keys are xpubs with no /* and no <a;b> of their own');
  }
  return { participants, ...suffix, start, end: tail.end };
}

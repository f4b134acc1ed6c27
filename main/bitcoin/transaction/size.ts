import type { Satisfaction } from '../wallet';
import { compactSizeLength } from './bytes';
import { isDataScript, witnessProgramOf } from './script';
import { hasWitness, type Transaction } from './transaction';

/** Nodes do not relay a heavier transaction. */
export const MAX_STANDARD_WEIGHT = 400_000;

const DUST_SATS_PER_VB = 3;

function sized(bytes: Uint8Array): number {
  return compactSizeLength(bytes.length) + bytes.length;
}

export function vsizeOf(weight: number): number {
  return Math.ceil(weight / 4);
}

export function outputWeight(script: Uint8Array): number {
  return 4 * (8 + sized(script));
}

/** Version, counts and locktime, and the marker of a transaction with witnesses. */
export function overheadWeight(inputCount: number, outputCount: number, segwit: boolean): number {
  return 4 * (8 + compactSizeLength(inputCount) + compactSizeLength(outputCount)) + (segwit ? 2 : 0);
}

/** In a transaction with witnesses, even an input that has none takes a byte to say so. */
export function signedInputWeight({ scriptSig, witness }: Satisfaction, segwit: boolean): number {
  const base = 4 * (40 + sized(scriptSig));
  return segwit ? witness.reduce((sum, item) => sum + sized(item), base + compactSizeLength(witness.length)) : base;
}

export function weightOf(tx: Transaction): number {
  const segwit = hasWitness(tx);
  let weight = overheadWeight(tx.inputs.length, tx.outputs.length, segwit);
  for (const input of tx.inputs) weight += signedInputWeight(input, segwit);
  for (const output of tx.outputs) weight += outputWeight(output.script);
  return weight;
}

/** Bitcoin Core's rule: an output is dust below what it and a typical input that spends it would cost. */
export function dustLimitSats(script: Uint8Array): number {
  if (isDataScript(script)) return 0;
  const spendingVb = witnessProgramOf(script) ? 67 : 148;
  return (outputWeight(script) / 4 + spendingVb) * DUST_SATS_PER_VB;
}

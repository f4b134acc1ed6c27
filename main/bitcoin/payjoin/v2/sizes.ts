import { compactPsbt } from '../../psbt/build';
import type { Psbt } from '../../psbt/psbt';
import { serializePsbt } from '../../psbt/serialize';

/** Every message is this long, so that the directory learns nothing from it. */
export const MESSAGE_BYTES = 7168;
/** Less the ephemeral key and the tag. */
export const PLAIN_BYTES = MESSAGE_BYTES - 64 - 16;
/** Room for the original in base64, beside the reply key and the longest parameters that we send. */
export const MAX_ORIGINAL_BYTES = Math.floor((PLAIN_BYTES - 33 - 140) / 4) * 3;

/** Whole if it fits, else without the previous transactions that its inputs can do without. Null if it still does not. */
export function fitted(psbt: Psbt, maxBytes: number): Uint8Array | null {
  return [psbt, compactPsbt(psbt)].map(serializePsbt).find(({ length }) => length <= maxBytes) ?? null;
}

/** The most that a signed PSBT takes with no previous transactions, given the worst-case weight of what unlocks each input. */
export function signedBytes(inputWeights: readonly number[], outputScripts: readonly Uint8Array[]): number {
  const [header, inputInTransaction, spentOutput, framing] = [28, 41, 46, 10];
  const inputs = inputWeights.map(
    (weight) => weight - 4 * inputInTransaction + inputInTransaction + spentOutput + framing,
  );
  return [...inputs, ...outputScripts.map(({ length }) => length + 10)].reduce((sum, bytes) => sum + bytes, header);
}

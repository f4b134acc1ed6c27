import { createHash } from 'node:crypto';
import { must } from '../../../shared/errors';
import { serializeWithoutWitness, type Transaction } from '../transaction/transaction';

export const NONCE_BYTES = 8;
export const NONCES_PER_LANE = 2 ** 16;

/** A transaction's bytes on either side of its nonce. */
export interface NonceTemplate {
  before: Uint8Array;
  after: Uint8Array;
}

/** Sets the nonce, which is the end of one output's script. */
export function withNonce(tx: Transaction, outputIndex: number, nonce: Uint8Array): Transaction {
  const output = must(tx.outputs[outputIndex]);
  const script = Uint8Array.from(output.script);
  script.set(nonce, script.length - NONCE_BYTES);
  return { ...tx, outputs: tx.outputs.map((each, index) => (index === outputIndex ? { ...output, script } : each)) };
}

export function nonceTemplate(tx: Transaction, outputIndex: number): NonceTemplate {
  const filled = (byte: number): Uint8Array =>
    serializeWithoutWitness(withNonce(tx, outputIndex, new Uint8Array(NONCE_BYTES).fill(byte)));
  const [zeros, ones] = [filled(0), filled(0xff)];
  const at = zeros.findIndex((byte, index) => byte !== ones[index]);
  return { before: zeros.slice(0, at), after: zeros.slice(at + NONCE_BYTES) };
}

/** A txid is its hash backwards, so its leading hex digits are the hash's last bytes. */
function startsWithZeros(hash: Uint8Array, zeros: number): boolean {
  for (let digit = 0; digit < zeros; digit++) {
    if ((hash[31 - (digit >> 1)] ?? 0) & (digit % 2 === 0 ? 0xf0 : 0x0f)) return false;
  }
  return true;
}

/** Tries each nonce that starts with the lane's number. Workers that keep to their own lanes never repeat each other. */
export function searchLane(template: NonceTemplate, zeros: number, lane: number): Uint8Array | null {
  const midstate = createHash('sha256').update(template.before);
  const rest = Buffer.concat([Buffer.alloc(NONCE_BYTES), template.after]);
  rest.writeUIntBE(lane, 0, 6);
  for (let counter = 0; counter < NONCES_PER_LANE; counter++) {
    rest.writeUInt16BE(counter, 6);
    const hash = createHash('sha256').update(midstate.copy().update(rest).digest()).digest();
    if (startsWithZeros(hash, zeros)) return Uint8Array.from(rest.subarray(0, NONCE_BYTES));
  }
  return null;
}

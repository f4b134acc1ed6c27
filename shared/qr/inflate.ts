import { Inflate } from 'fflate';
import { QuorateError } from '../errors';
import { checkSize } from '../limits';
import { damaged } from './assembly';

/** Deflate grows at most about a thousandfold, so no step passes the limit by more than 4 MiB. */
const STEP_BYTES = 4096;

/** Inflates a raw deflate stream, and stops as soon as it passes the limit: a small code can hold a huge file. */
export function inflateWithinLimit(deflated: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream = new Inflate((chunk) => {
    size += chunk.length;
    checkSize('transaction', size);
    chunks.push(chunk);
  });
  try {
    for (let at = 0; at < deflated.length; at += STEP_BYTES) {
      stream.push(deflated.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= deflated.length);
    }
  } catch (error) {
    throw error instanceof QuorateError ? error : damaged('its compressed content cannot be unpacked', error);
  }
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

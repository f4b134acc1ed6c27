import type { IncomingMessage } from 'node:http';
import { base64 } from '@scure/base';
import { QuorateError } from '../../../shared/errors';
import { MAX_MESSAGE_BYTES } from '../../bitcoin/payjoin/protocol';
import { parsePsbt } from '../../bitcoin/psbt/parse';
import type { Psbt } from '../../bitcoin/psbt/psbt';

/** Stops reading at the limit, whatever length the other side announces. */
export function readBody(message: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    message.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_MESSAGE_BYTES) return void chunks.push(chunk);
      message.pause();
      const limit = `${MAX_MESSAGE_BYTES / 1024 / 1024} MiB`;
      reject(
        new QuorateError('too-large', `A payjoin message may be at most ${limit}, and the other side's is larger.`),
      );
    });
    message.on('end', () => resolve(Buffer.concat(chunks).toString('latin1')));
    message.on('error', reject);
  });
}

/** Null if the text is no PSBT in base64. Why not is left unsaid, since the reason could quote the other side. */
export function psbtIn(body: string): Psbt | null {
  let bytes: Uint8Array;
  try {
    bytes = base64.decode(body.trim());
  } catch {
    return null;
  }
  try {
    return parsePsbt(bytes);
  } catch (error) {
    if (error instanceof QuorateError) return null;
    throw error;
  }
}

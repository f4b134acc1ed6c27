import { createReadStream, statSync } from 'node:fs';
import { hasCode, QuorateError, reworded, systemCode } from '../../shared/errors';
import { checkSize, type Limit } from '../../shared/limits';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EEXIST: 'it exists already',
  ENOSPC: 'the disk is full',
};

export function fileFault(verb: 'read' | 'write', path: string, cause: unknown): QuorateError {
  const code = systemCode(cause) ?? 'unknown';
  // A private key or seed words typed where a file's name belongs must not be echoed.
  const isSecretLike = /[a-z]prv[0-9a-z]{20}|^\s*(\p{L}+\s+){11}|^[5KLc9][0-9a-z]{50,51}$/iu.test(path);
  const name = isSecretLike ? 'that file' : path;
  return new QuorateError(
    verb === 'read' ? 'file-unreadable' : 'file-unwritable',
    `Cannot ${verb} ${name}: ${REASONS[code] ?? code}.`,
    { cause },
  );
}

/** Reads a file, or standard input for `-`, and stops as soon as it passes the limit. */
export async function readInput(path: string, limit: Limit | null): Promise<Uint8Array> {
  try {
    if (limit && path !== '-') checkSize(limit, statSync(path).size);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 })) {
      size += chunk.length;
      if (limit) checkSize(limit, size);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (cause) {
    throw hasCode(cause, 'too-large') ? cause : fileFault('read', path, cause);
  }
}

/** Refusals that are about the store or an option, and not about the file. */
const NOT_THE_FILE = ['name-taken', 'no-such-wallet', 'bad-since', 'bad-request', 'cancelled'];

/** For `catch`: says which file was refused, and which option answers the refusal. */
export function namingFile(path: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof QuorateError) || NOT_THE_FILE.includes(error.code)) throw error;
    const message = error.code === 'key-needed' ? `${error.message} Add --key FILE.` : error.message;
    throw reworded(error, path === '-' ? message : `${path}: ${message}`);
  };
}

import { QuorateError } from './errors';

const KIB = 1024;
const MIB = 1024 * KIB;

/** Each is far above any honest file, and low enough to be refused before memory runs short. */
export const LIMITS = {
  transaction: { bytes: 32 * MIB, what: 'A PSBT, transaction or QR payload' },
  walletFile: { bytes: 8 * MIB, what: 'A wallet or key file' },
  descriptor: { bytes: 64 * KIB, what: 'A descriptor' },
  table: { bytes: 64 * MIB, what: 'A label file, a CSV or a workbook, once unpacked,' },
} as const;

export type Limit = keyof typeof LIMITS;

export const MAX_DESCRIPTOR_DEPTH = 200;
export const MAX_NAME_LENGTH = 100;
export const MAX_LABEL_LENGTH = 1000;

export function tooLarge(limit: Limit): QuorateError {
  const { bytes, what } = LIMITS[limit];
  const size = bytes >= MIB ? `${bytes / MIB} MiB` : `${bytes / KIB} KiB`;
  return new QuorateError('too-large', `${what} may be at most ${size}, and this one is larger.`, {
    details: { limitBytes: bytes },
  });
}

export function checkSize(limit: Limit, bytes: number): void {
  if (bytes > LIMITS[limit].bytes) throw tooLarge(limit);
}

/** What a plain health check seems to move: enough to pass for a coin with devices that refuse an amount of zero. */
export const HEALTH_CHECK_SATS = 10_000;

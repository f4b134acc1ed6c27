import type { ErrorReport } from '../../../shared/errors';
import type { ScanProgress } from '../../../shared/qr/progress';

/** What the window gives the worker. A file is an image, still or animated, or else frames as text. */
export type ScanInput = { picture: ImageBitmap } | { file: Uint8Array } | { text: string };

export interface ScanReply {
  /** The file, once a code is whole. */
  bytes: Uint8Array | null;
  progress: ScanProgress | null;
  problem: ErrorReport | null;
}

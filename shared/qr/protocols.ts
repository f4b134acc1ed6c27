/** The ways in which Quorate shows a file as a series of QR codes. It also reads UR v1. */
export const QR_PROTOCOLS = ['bbqr', 'ur', 'specter'] as const;
export type QrProtocol = (typeof QR_PROTOCOLS)[number];

export type QrContentKind = 'psbt' | 'transaction' | 'text' | 'json' | 'bytes';

export const QR_DENSITIES = ['low', 'medium', 'high'] as const;
export type QrDensity = (typeof QR_DENSITIES)[number];

/** The largest QR version at each density, and what one code of that version holds at error correction L. */
export const CAPACITY = {
  low: { version: 8, capitals: 279, bytes: 192 },
  medium: { version: 14, capitals: 667, bytes: 458 },
  high: { version: 23, capitals: 1588, bytes: 1091 },
  largest: { version: 40, capitals: 4296, bytes: 2953 },
} as const;

/**
 * The largest QR version that each protocol uses at each density. UR's middle one fits Jade's frames. BBQr is read by
 * the Coldcard Q's scanner, which takes far denser codes than a camera does.
 */
export const FRAME_SIZES = {
  specter: CAPACITY,
  ur: { ...CAPACITY, medium: { version: 17, capitals: 938 } },
  bbqr: { low: CAPACITY.medium, medium: { version: 28 }, high: { version: 34 } },
} as const;

/** An endless animation. */
export interface Animation {
  /** How many frames carry the file once. */
  partCount: number;
  /** Whether every second round mixes the parts, so that any frame can stand in for a missed one. */
  fountain: boolean;
  frameAt(position: number): string;
}

const FRAME_START = /^[ \t"'>]*(?:B\$[H2Z][A-Z][0-9A-Z]{4}|UR:[A-Z0-9-]{1,40}\/|P\d{1,7}OF\d{1,7} )/im;

/** Whether a line of the text starts like a BBQr, UR or Specter frame. */
export function looksLikeFrames(text: string): boolean {
  return FRAME_START.test(text);
}

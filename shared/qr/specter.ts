import { base64, hex } from '@scure/base';
import { QuorateError } from '../errors';
import { checkSize } from '../limits';
import { textBytes } from '../text';
import { damaged, type Frame, numberedFrame, repeating, type ScanResult } from './assembly';
import { type Animation, CAPACITY, type QrContentKind, type QrDensity } from './protocols';

const HEADER = /^p(\d{1,7})of(\d{1,7}) /i;
const HEADER_BYTES = 'p1000of1000 '.length;
const PSBT_IN_BASE64 = 'cHNidP';

/** The content as the text that a plain QR code, or Specter's frames, carry. */
export function asText(bytes: Uint8Array, kind: QrContentKind): string {
  if (kind === 'psbt') return base64.encode(bytes);
  if (kind === 'transaction') return hex.encode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (error) {
    throw new QuorateError('qr-unsupported', 'This format carries only text. Choose BBQr or UR.', { cause: error });
  }
}

export function animateSpecter(bytes: Uint8Array, kind: QrContentKind, density: QrDensity): Animation {
  const text = asText(bytes, kind);
  const length = Math.ceil(text.length / Math.ceil(text.length / (CAPACITY[density].bytes - HEADER_BYTES)));
  // By code point, so that no character is cut in two.
  const parts = text.match(new RegExp(`.{1,${length}}`, 'gsu')) ?? [];
  const partCount = parts.length;
  const frames = partCount === 1 ? parts : parts.map((part, index) => `p${index + 1}of${partCount} ${part}`);
  return { partCount, fountain: false, frameAt: repeating(frames) };
}

export function readSpecterFrame(text: string): Frame | null {
  const header = HEADER.exec(text);
  if (!header) return null;
  const partCount = Number(header[2]);
  return numberedFrame(`specter ${partCount}`, Number(header[1]) - 1, text.slice(header[0].length), {
    protocol: 'specter',
    partCount,
    bitsPerCharacter: 6,
    join: (parts) => fromText(parts.join(''), 'specter'),
  });
}

export function fromText(text: string, protocol: 'specter' | 'text'): ScanResult {
  if (!text.startsWith(PSBT_IN_BASE64)) {
    checkSize('transaction', text.length);
    return { protocol, type: 'text', bytes: textBytes(text) };
  }
  checkSize('transaction', Math.floor((text.length * 3) / 4) - 2);
  try {
    return { protocol, type: 'psbt', bytes: base64.decode(text.replace(/\s+/g, '')) };
  } catch (error) {
    throw damaged('the PSBT in it is not valid base64', error);
  }
}

import { joinQRs, splitQRs } from 'bbqr';
import { messageOf, QuorateError } from '../errors';
import { damaged, type Frame, numberedFrame, repeating, type ScanResult } from './assembly';
import { inflateWithinLimit } from './inflate';
import { type Animation, CAPACITY, FRAME_SIZES, type QrContentKind, type QrDensity } from './protocols';

const FILE_TYPES: Record<QrContentKind, string> = { psbt: 'P', transaction: 'T', text: 'U', json: 'J', bytes: 'B' };
const HEADER = /^B\$([H2Z])([A-Z])([0-9A-Z]{2})([0-9A-Z]{2})/i;
const MAX_PARTS = 1295;
const MAX_CHARACTERS = MAX_PARTS * CAPACITY.largest.capitals;
const MAX_BYTES = (MAX_CHARACTERS * 5) / 8;
/** Far past any real code, and short of what the library would exhaust the heap on. */
const MAX_FRAME_CHARACTERS = 1_000_000;

export function animateBbqr(bytes: Uint8Array, kind: QrContentKind, density: QrDensity): Animation {
  // The counter has two base-36 digits, so a large file needs denser codes than were asked for.
  for (const { version } of [...Object.values(FRAME_SIZES.bbqr), CAPACITY.largest]) {
    if (version < FRAME_SIZES.bbqr[density].version || bytes.length > MAX_BYTES) continue;
    try {
      const { parts } = splitQRs(bytes, FILE_TYPES[kind], { maxVersion: version });
      return { partCount: parts.length, fountain: false, frameAt: repeating(parts) };
    } catch (error) {
      if (messageOf(error) !== 'Cannot make it fit') throw error;
    }
  }
  throw new QuorateError('qr-too-long', `This does not fit in the ${MAX_PARTS} parts of a BBQr code. Use a file.`);
}

export function readBbqrFrame(text: string): Frame | null {
  const header = HEADER.exec(text);
  if (!header) return null;
  const [, encoding = '', fileType = '', count = '', index = ''] = header.map((field) => field.toUpperCase());
  if (text.length > MAX_FRAME_CHARACTERS) throw tooLong('frame', MAX_FRAME_CHARACTERS);
  const body = text.slice(header[0].length).trimEnd().toUpperCase();
  // The library reads a stray character in hex as a zero.
  const wellFormed = encoding === 'H' ? !/[^0-9A-F]/.test(body) && body.length % 2 === 0 : !/[^A-Z2-7]/.test(body);
  if (!wellFormed || body === '') throw damaged('a BBQr frame is empty or holds a character that does not belong');
  return numberedFrame(`B$${encoding}${fileType}${count}`, Number.parseInt(index, 36), body, {
    protocol: 'bbqr',
    partCount: Number.parseInt(count, 36),
    bitsPerCharacter: encoding === 'H' ? 4 : 5,
    join: (parts) => join(parts, encoding, fileType, count),
  });
}

function tooLong(what: string, limit: number): QuorateError {
  return new QuorateError('too-large', `A BBQr ${what} may hold at most ${limit} characters, and this one has more.`);
}

function join(parts: string[], encoding: string, fileType: string, count: string): ScanResult {
  if (parts.reduce((sum, part) => sum + part.length, 0) > MAX_CHARACTERS) throw tooLong('code', MAX_CHARACTERS);
  // The library inflates without a bound, so it is told that compressed parts are plain base32.
  const header = `B$${encoding === 'Z' ? '2' : encoding}${fileType}${count}`;
  let raw: Uint8Array;
  try {
    raw = joinQRs(parts.map((part, index) => header + index.toString(36).padStart(2, '0') + part)).raw;
  } catch (error) {
    throw damaged('its parts do not fit together', error);
  }
  return { protocol: 'bbqr', type: fileType, bytes: encoding === 'Z' ? inflateWithinLimit(raw) : raw };
}

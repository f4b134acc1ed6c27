/** The first UR format, which Cobo Vault and early Keystones show: bech32 with no prefix, cut into `NofM` parts. */
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { damaged, type Frame, numberedFrame, type ScanResult } from '../assembly';
import { readPayload } from './payload';

const ALPHABET = 'QPZRY9X8GF2TVDW0S3JN54KHCE6MUA7L';
const GENERATOR = [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3];
const CHECKSUM_CHARACTERS = 6;
const VALID_RESIDUE = 0x3fffffff;

function decodeBc32(text: string): Uint8Array {
  const dataCharacters = text.length - CHECKSUM_CHARACTERS;
  const bytes = new Uint8Array(Math.max(0, Math.floor((dataCharacters * 5) / 8)));
  // The state after the single zero that stands in for bech32's prefix.
  let residue = 32;
  let [pending, bits, written] = [0, 0, 0];
  for (let index = 0; index < text.length; index++) {
    const value = ALPHABET.indexOf(text.charAt(index));
    if (value < 0) throw damaged('a UR frame fails its checksum');
    const top = residue >>> 25;
    residue = ((residue & 0x1ffffff) << 5) ^ value;
    for (let at = 0; at < 5; at++) if ((top >>> at) & 1) residue ^= GENERATOR[at] ?? 0;
    pending = (pending << 5) | value;
    bits += 5;
    if (bits >= 8 && written < bytes.length) {
      bits -= 8;
      bytes[written++] = pending >>> bits;
    }
  }
  if (residue !== VALID_RESIDUE) throw damaged('a UR frame fails its checksum');
  return bytes;
}

/** `path` follows the type, in capitals: the counter and the digest where there are any, then the fragment. */
export function readVersion1Frame(type: string, path: string[]): Frame {
  const fragment = path.at(-1) ?? '';
  const digest = path.at(-2);
  const counter = /^(\d{1,7})OF(\d{1,7})$/.exec(path.at(-3) ?? '1OF1');
  if (!counter || path.length > 3) throw damaged('a UR frame is not laid out as a part');
  const expected = digest === undefined ? null : decodeBc32(digest);
  const partCount = Number(counter[2]);
  const join = (parts: string[]): ScanResult => {
    const message = decodeBc32(parts.join(''));
    if (expected && !equalBytes(sha256(message), expected)) throw damaged('its parts do not add up to its checksum');
    return { protocol: 'ur1', type, bytes: readPayload(type, message) };
  };
  const codeId = `ur1 ${type} ${partCount} ${digest ?? fragment.slice(-CHECKSUM_CHARACTERS)}`;
  return numberedFrame(codeId, Number(counter[1]) - 1, fragment, {
    protocol: 'ur1',
    partCount,
    bitsPerCharacter: 5,
    join,
  });
}

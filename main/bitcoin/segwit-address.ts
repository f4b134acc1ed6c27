/** Writes BIP-173 and BIP-350 addresses. Through @scure, this step takes a tenth of a derivation; reading stays there. */

const ALPHABET = Buffer.from('qpzry9x8gf2tvdw0s3jn54khce6mua7l');
const GENERATOR = [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3];
const BECH32 = 1;
const BECH32M = 0x2bc830a3;
const BEFORE_OP_1 = 0x50;

/** What each value of the checksum's top five bits feeds back into it. */
const FEEDBACK = Int32Array.from({ length: 32 }, (_, top) =>
  GENERATOR.reduce((sum, term, bit) => ((top >> bit) & 1 ? sum ^ term : sum), 0),
);

const letters = Buffer.alloc(90);

function absorb(checksum: number, word: number): number {
  return ((checksum & 0x1ffffff) << 5) ^ word ^ (FEEDBACK[checksum >> 25] ?? 0);
}

/** `script` must be a witness program: a version, a length, and that many bytes. */
export function segwitAddress(prefix: string, script: Uint8Array): string {
  let checksum = 1;
  for (let at = 0; at < prefix.length; at++) checksum = absorb(checksum, prefix.charCodeAt(at) >> 5);
  checksum = absorb(checksum, 0);
  for (let at = 0; at < prefix.length; at++) checksum = absorb(checksum, prefix.charCodeAt(at) & 31);

  let length = letters.write(`${prefix}1`, 'latin1');
  const version = script[0] ? script[0] - BEFORE_OP_1 : 0;
  checksum = absorb(checksum, version);
  letters[length++] = ALPHABET[version] ?? 0;
  for (let bit = 16; bit < 8 * script.length; bit += 5) {
    // Past the script's end, the last word is padded with zeros.
    const pair = ((script[bit >> 3] ?? 0) << 8) | (script[(bit >> 3) + 1] ?? 0);
    const word = (pair >> (11 - (bit & 7))) & 31;
    checksum = absorb(checksum, word);
    letters[length++] = ALPHABET[word] ?? 0;
  }

  for (let at = 0; at < 6; at++) checksum = absorb(checksum, 0);
  checksum ^= version === 0 ? BECH32 : BECH32M;
  for (let shift = 25; shift >= 0; shift -= 5) letters[length++] = ALPHABET[(checksum >> shift) & 31] ?? 0;
  return letters.toString('latin1', 0, length);
}

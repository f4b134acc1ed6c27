/** The first and last letter of each of the 256 words of BCR-2020-012, in order. */
const PAIRS =
  'AEADAOAXAAAHAMATAYASBKBDBNBTBABSBEBYBGBWBBBZCMCHCSCFCYCWCECACKCTCXCLCPCNDKDADSDIDEDTDRDNDWDPDMDLDYEHEYEO' +
  'EEECENEMETESFTFRFNFSFMFHFZFPFWFXFYFEFGFLFDGAGEGRGSGTGLGWGDGYGMGUGHGOHFHGHDHKHTHPHHHLHYHEHNHSIDIAIEIHIYIO' +
  'ISINIMJEJZJNJTJLJOJSJPJKJYKPKOKTKSKKKNKGKEKIKBLBLALYLFLSLRLPLNLTLOLDLELULKLGMNMYMHMEMOMUMWMDMTMSMKNLNYND' +
  'NSNTNNNENBOYOEOTOXONOLOSPDPTPKPYPSPMPLPEPFPAPRQDQZRERPRLRORHRDRKRFRYRNRSRTSESASRSSSKSWSTSPSOSGSBSFSNTOTK' +
  'TITTTDTETYTLTBTSTPTATNUYUOUTUEURVTVYVOVLVEVWVAVDVSWLWDWMWPWEWYWSWTWNWZWFWKYKYNYLYAYTZSZOZTZCZEZM';

const CHECKSUM_BYTES = 4;
const pairAt = (text: string, index: number): number =>
  (text.charCodeAt(2 * index) << 16) | text.charCodeAt(2 * index + 1);
const BYTE_OF_PAIR = new Map(Array.from({ length: 256 }, (_, byte) => [pairAt(PAIRS, byte), byte]));

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) crc = (CRC_TABLE[(crc ^ byte) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** In capitals, which a QR code holds more tightly. */
export function encodeBytewords(bytes: Uint8Array): string {
  const checked = new Uint8Array(bytes.length + CHECKSUM_BYTES);
  checked.set(bytes);
  new DataView(checked.buffer).setUint32(bytes.length, crc32(bytes));
  return Array.from(checked, (byte) => PAIRS.slice(2 * byte, 2 * byte + 2)).join('');
}

/** Takes capitals. Null unless every pair is a word and the checksum agrees. */
export function decodeBytewords(text: string): Uint8Array | null {
  if (text.length % 2 !== 0 || text.length <= 2 * CHECKSUM_BYTES) return null;
  const checked = new Uint8Array(text.length / 2);
  for (let index = 0; index < checked.length; index++) {
    const byte = BYTE_OF_PAIR.get(pairAt(text, index));
    if (byte === undefined) return null;
    checked[index] = byte;
  }
  const bytes = checked.subarray(0, -CHECKSUM_BYTES);
  return new DataView(checked.buffer).getUint32(bytes.length) === crc32(bytes) ? bytes : null;
}

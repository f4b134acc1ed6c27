import { encode, Tokenizer, Type } from 'cborg';
import { checkSize } from '../../limits';
import { checkPartCount, damaged, type Frame, numberedFrame } from '../assembly';
import { type Animation, FRAME_SIZES, type QrContentKind, type QrDensity } from '../protocols';
import { crc32, decodeBytewords, encodeBytewords } from './bytewords';
import { Fountain } from './fountain';
import { canMix, mixer, xorInto } from './mixing';
import { readPayload } from './payload';
import { readVersion1Frame } from './version1';

const HEADER = /^ur:([a-z0-9-]{1,40})\//i;
/** The longest `UR:CRYPTO-PSBT/n-m/`, and the part's header and checksum in Bytewords. */
const OVERHEAD_CHARACTERS = 80;
/** Around the payload of the largest size that is allowed. */
const CBOR_WRAPPER_BYTES = 5;

export function animateUr(
  bytes: Uint8Array,
  kind: QrContentKind,
  density: QrDensity,
  maxCharacters = Number.POSITIVE_INFINITY,
): Animation {
  // Every device that reads UR knows the older name of the PSBT type, and only some know the newer.
  const prefix = kind === 'psbt' ? 'UR:CRYPTO-PSBT' : 'UR:BYTES';
  const message = encode(bytes);
  const characters = Math.min(FRAME_SIZES.ur[density].capitals, maxCharacters);
  const partCount = Math.ceil(message.length / Math.floor((characters - OVERHEAD_CHARACTERS) / 2));
  if (partCount === 1) return { partCount, fountain: false, frameAt: () => `${prefix}/${encodeBytewords(message)}` };

  const fragmentBytes = Math.ceil(message.length / partCount);
  const checksum = crc32(message);
  const fragmentsOf = canMix(partCount, fragmentBytes) ? mixer(partCount, checksum) : null;
  const frameAt = (position: number): string => {
    // Plain rounds come back between the mixed ones: a device that starts late is slow to untangle mixes alone.
    const mixed = fragmentsOf !== null && Math.floor(position / partCount) % 2 === 1;
    const sequence = 1 + (mixed ? position : position % partCount);
    const data = new Uint8Array(fragmentBytes);
    for (const index of mixed ? fragmentsOf(sequence) : [sequence - 1]) {
      xorInto(data, message.subarray(index * fragmentBytes, (index + 1) * fragmentBytes));
    }
    const part = encode([sequence, partCount, message.length, checksum, data]);
    return `${prefix}/${sequence}-${partCount}/${encodeBytewords(part)}`;
  };
  return { partCount, fountain: fragmentsOf !== null, frameAt };
}

export function readUrFrame(text: string): Frame | null {
  const header = HEADER.exec(text);
  if (!header) return null;
  const type = (header[1] ?? '').toLowerCase();
  checkSize('transaction', text.length / 2 - OVERHEAD_CHARACTERS);
  const path = text.slice(header[0].length).trimEnd().toUpperCase().split('/', 4);
  const [first = '', second = ''] = path;

  if (path.length === 2 && /^\d+-\d+$/.test(first)) return readFountainFrame(type, first, second);
  // Both versions begin `ur:bytes/`, and only the checksum tells their single frames apart.
  const message = path.length === 1 ? decodeBytewords(first) : null;
  if (!message) return readVersion1Frame(type, path);
  return numberedFrame(`ur2 ${type} ${crc32(message)}`, 0, '', {
    protocol: 'ur2',
    partCount: 1,
    bitsPerCharacter: 4,
    join: () => ({ protocol: 'ur2', type, bytes: readPayload(type, message) }),
  });
}

function readFountainFrame(type: string, counter: string, words: string): Frame<Fountain> {
  const part = decodeBytewords(words);
  if (!part) throw damaged('a UR frame fails its checksum');
  const { sequence, partCount, messageBytes, checksum, data } = readPart(part);
  checkSize('transaction', messageBytes - CBOR_WRAPPER_BYTES);
  checkPartCount(partCount);
  const fits = data.length > 0 && Math.ceil(messageBytes / data.length) === partCount;
  if (!fits || sequence < 1 || counter !== `${sequence}-${partCount}`) throw damaged('a UR frame contradicts itself');
  return {
    codeId: `ur2 ${type} ${checksum} ${messageBytes} ${data.length}`,
    start: () => new Fountain({ type, partCount, messageBytes, checksum }),
    addTo: (fountain) => fountain.add(sequence, data),
  };
}

interface Part {
  sequence: number;
  partCount: number;
  messageBytes: number;
  checksum: number;
  data: Uint8Array;
}

/** Token by token, so that a hostile frame cannot make the decoder build a huge structure. */
function readPart(cbor: Uint8Array): Part {
  const tokens = new Tokenizer(cbor, { allowBigInt: false });
  const next = <T>(type: Type): T => {
    const token = tokens.next();
    if (token.type !== type) throw new Error(`Expected a CBOR ${type.name}`);
    return token.value;
  };
  try {
    if (next(Type.array) !== 5) throw new Error('Expected five fields');
    return {
      sequence: next(Type.uint),
      partCount: next(Type.uint),
      messageBytes: next(Type.uint),
      checksum: next(Type.uint),
      data: next(Type.bytes),
    };
  } catch (error) {
    throw damaged('a UR frame is not laid out as a part', error);
  }
}

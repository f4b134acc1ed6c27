import { must } from '../../errors';
import { type Assembly, damaged, type ScanResult } from '../assembly';
import { crc32 } from './bytewords';
import { canMix, mixer, xorInto } from './mixing';
import { readPayload } from './payload';

export interface FountainHeader {
  type: string;
  partCount: number;
  messageBytes: number;
  checksum: number;
}

/** The XOR of the fragments whose bits are set. */
interface Mix {
  fragments: bigint;
  data: Uint8Array;
}

const bit = (index: number): bigint => 1n << BigInt(index);

function highestBit(value: bigint): number {
  const digits = value.toString(16);
  return 4 * (digits.length - 1) + 31 - Math.clz32(Number.parseInt(digits.charAt(0), 16));
}

/**
 * Solves for the fragments by Gaussian elimination. Every frame that tells anything new counts as one part,
 * so the scan ends at the first moment that it can, and its progress never stalls and then leaps.
 */
export class Fountain implements Assembly {
  readonly protocol = 'ur2';
  readonly muddled = false;
  readonly partCount: number;
  private readonly plain = new Map<number, Uint8Array>();
  /** Each is filed under its highest fragment, which no plain fragment or other mix is filed under. */
  private readonly mixes = new Map<number, Mix>();
  private readonly mixesSeen = new Set<number>();
  private fragmentsOf: ((sequence: number) => number[]) | undefined;

  constructor(private readonly header: FountainHeader) {
    this.partCount = header.partCount;
  }

  get received(): number {
    return this.plain.size + this.mixes.size;
  }

  has(index: number): boolean {
    return this.plain.has(index) || this.mixes.has(index);
  }

  add(sequence: number, data: Uint8Array): void {
    if (this.received === this.partCount) return;
    if (sequence <= this.partCount) {
      this.addPlain(sequence - 1, data);
    } else if (canMix(this.partCount, data.length) && !this.mixesSeen.has(sequence)) {
      this.mixesSeen.add(sequence);
      this.fragmentsOf ??= mixer(this.partCount, this.header.checksum);
      const fragments = this.fragmentsOf(sequence).reduce((bits, index) => bits | bit(index), 0n);
      this.addMix({ fragments, data: data.slice() });
    }
  }

  private addPlain(index: number, data: Uint8Array): void {
    if (this.plain.has(index)) return;
    this.plain.set(index, data);
    const displaced = this.mixes.get(index);
    this.mixes.delete(index);
    if (displaced) this.addMix(displaced);
  }

  private addMix(mix: Mix): void {
    while (mix.fragments !== 0n) {
      const index = highestBit(mix.fragments);
      const plain = this.plain.get(index);
      const known = plain ? { fragments: bit(index), data: plain } : this.mixes.get(index);
      if (!known) {
        this.mixes.set(index, mix);
        return;
      }
      mix.fragments ^= known.fragments;
      xorInto(mix.data, known.data);
    }
  }

  finish(): ScanResult {
    const { type, messageBytes, checksum } = this.header;
    // From the lowest up, each mix holds only its own fragment and ones that are solved already.
    for (const [index, mix] of [...this.mixes].sort(([a], [b]) => a - b)) {
      this.mixes.delete(index);
      for (let rest = mix.fragments ^ bit(index); rest !== 0n; ) {
        const lower = highestBit(rest);
        xorInto(mix.data, must(this.plain.get(lower)));
        rest ^= bit(lower);
      }
      this.plain.set(index, mix.data);
    }
    const padded = new Uint8Array(this.partCount * must(this.plain.get(0)).length);
    for (const [index, data] of this.plain) padded.set(data, index * data.length);
    const message = padded.subarray(0, messageBytes);
    if (crc32(message) !== checksum) throw damaged('its parts do not add up to its checksum');
    return { protocol: 'ur2', type, bytes: readPayload(type, message) };
  }
}

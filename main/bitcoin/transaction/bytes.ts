import { MAX_SATS } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';

export const EMPTY: Uint8Array = new Uint8Array(0);

const TWO_TO_32 = 2 ** 32;

/** A txid is written back to front, and passes through here to be turned. */
const txidBytes = Buffer.alloc(32);

function view(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Uninitialised, from Node's pool. A small array of its own is given a new buffer when native code first reads it,
 * which costs more than the reading.
 */
export function pooledBytes(length: number): Uint8Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(length);
  return new Uint8Array(buffer, byteOffset, length);
}

export function toBase64(bytes: Uint8Array): string {
  return view(bytes).toString('base64');
}

/** For text that we wrote: it skips characters that are not base64, where a reader of outside text must refuse. */
export function fromBase64(text: string): Uint8Array {
  const bytes = Buffer.from(text, 'base64');
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  if (a.length > 128) return Buffer.compare(a, b) === 0;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Orders as `Buffer.compare` does, which would first give each short array a buffer of its own. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a[at] ?? -1) - (b[at] ?? -1);
}

export function compactSizeLength(value: number): number {
  if (value < 0xfd) return 1;
  if (value <= 0xffff) return 3;
  return value < TWO_TO_32 ? 5 : 9;
}

/** What is being read, for the error that refuses it. */
export interface Subject {
  code: string;
  name: string;
}

export function damaged(subject: Subject, reason: string): QuorateError {
  return new QuorateError(subject.code, `This is not a valid ${subject.name}: ${reason}. Export or scan it again.`);
}

/** Reads Bitcoin's wire types. Byte strings are views, so a stated length never allocates. */
export class ByteReader {
  private at = 0;

  constructor(
    private readonly source: Uint8Array,
    readonly subject: Subject,
  ) {}

  get remaining(): number {
    return this.source.length - this.at;
  }

  fail(reason: string): never {
    throw damaged(this.subject, reason);
  }

  byte(): number {
    return this.source[this.at++] ?? this.fail('it ends too early');
  }

  uint32(): number {
    const { source, at } = this;
    const last = source[at + 3] ?? this.fail('it ends too early');
    this.at += 4;
    return (source[at] ?? 0) + (source[at + 1] ?? 0) * 0x100 + (source[at + 2] ?? 0) * 0x10000 + last * 0x1000000;
  }

  sats(): number {
    const sats = this.uint32() + this.uint32() * TWO_TO_32;
    return sats <= MAX_SATS ? sats : this.fail('an amount is negative, or more than all bitcoin');
  }

  compactSize(): number {
    const first = this.byte();
    if (first < 0xfd) return first;
    let value = first === 0xfd ? this.byte() + this.byte() * 0x100 : this.uint32();
    if (first === 0xff) value += this.uint32() * TWO_TO_32;
    // A second spelling of the same number would give one transaction two ids.
    if (compactSizeLength(value) !== 1 + 2 ** (first - 0xfc)) this.fail('a number is not in its shortest form');
    return Number.isSafeInteger(value) ? value : this.fail('a number overflows');
  }

  /** A count of items that each take at least `itemBytes`, refused if the data cannot hold that many. */
  count(itemBytes: number): number {
    const count = this.compactSize();
    return count * itemBytes <= this.remaining ? count : this.fail('it states more items than it holds');
  }

  skip(length: number): this {
    if (length > this.remaining) this.fail('it ends too early');
    this.at += length;
    return this;
  }

  bytes(length: number): Uint8Array {
    if (length === 0) return EMPTY;
    this.skip(length);
    return this.source.subarray(this.at - length, this.at);
  }

  sizedBytes(): Uint8Array {
    return this.bytes(this.compactSize());
  }

  txid(): string {
    txidBytes.set(this.bytes(32));
    return txidBytes.reverse().toString('hex');
  }

  end(): void {
    if (this.remaining > 0) this.fail('other data follows its end');
  }
}

export class ByteWriter {
  private buffer: Uint8Array;
  private at = 0;

  constructor(expectedBytes = 256) {
    this.buffer = pooledBytes(expectedBytes);
  }

  private reserve(length: number): number {
    if (this.at + length > this.buffer.length) {
      const larger = pooledBytes(Math.max(this.buffer.length * 2, this.at + length));
      larger.set(this.peek());
      this.buffer = larger;
    }
    this.at += length;
    return this.at - length;
  }

  byte(value: number): this {
    const at = this.reserve(1);
    this.buffer[at] = value;
    return this;
  }

  uint32(value: number): this {
    const at = this.reserve(4);
    if (value >>> 0 !== value) throw new RangeError('Not a 32-bit number');
    for (let place = 0; place < 4; place++) this.buffer[at + place] = value >>> (8 * place);
    return this;
  }

  uint64(value: number): this {
    return this.uint32(value % TWO_TO_32).uint32(Math.floor(value / TWO_TO_32));
  }

  compactSize(value: number): this {
    if (value < 0xfd) return this.byte(value);
    if (value > 0xffff) return value < TWO_TO_32 ? this.byte(0xfe).uint32(value) : this.byte(0xff).uint64(value);
    this.byte(0xfd);
    return this.byte(value & 0xff).byte(value >> 8);
  }

  bytes(bytes: Uint8Array): this {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
    return this;
  }

  sizedBytes(bytes: Uint8Array): this {
    return this.compactSize(bytes.length).bytes(bytes);
  }

  txid(txid: string): this {
    if (txid.length !== 64 || txidBytes.write(txid, 'hex') !== 32) throw new RangeError('Not a transaction id');
    return this.bytes(txidBytes.reverse());
  }

  /** A copy of its own: Node's pool, which `buffer` may share with anything, must not cross to the window. */
  finish(): Uint8Array {
    return this.buffer.slice(0, this.at);
  }

  /** With no copy, for bytes that stay in main. */
  peek(): Uint8Array {
    return this.buffer.subarray(0, this.at);
  }
}

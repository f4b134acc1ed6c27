import { EMPTY } from './bytes';
import type { Sighasher } from './sighash';

/** `inconclusive`: the script uses something that this interpreter does not know, so it may or may not be valid. */
export interface Verdict {
  state: 'valid' | 'invalid' | 'inconclusive';
  reason: string;
}

/** Ends a script's run. `verifyInput` turns it into its result. */
export class ScriptHalt extends Error {
  constructor(readonly verdict: Verdict) {
    super(verdict.reason);
  }
}

export function invalid(reason: string): never {
  throw new ScriptHalt({ state: 'invalid', reason });
}

export function inconclusive(reason: string): never {
  throw new ScriptHalt({ state: 'inconclusive', reason });
}

export const TRUE: Uint8Array = Uint8Array.of(1);

export function isTrue(item: Uint8Array): boolean {
  return item.some((byte, at) => byte !== 0 && !(byte === 0x80 && at === item.length - 1));
}

export function decodeNumber(item: Uint8Array, maxBytes = 4): number {
  const last = item[item.length - 1];
  if (last === undefined) return 0;
  if (item.length > maxBytes) invalid('a number in the script is too large');
  if ((last & 0x7f) === 0 && (item[item.length - 2] ?? 0) < 0x80) invalid('a number is not in its shortest form');
  const size = item.reduce((sum, byte, at) => sum + (at === item.length - 1 ? byte & 0x7f : byte) * 256 ** at, 0);
  return last & 0x80 ? -size : size;
}

function encodeNumber(value: number): Uint8Array {
  const bytes: number[] = [];
  for (let rest = Math.abs(value); rest > 0; rest = Math.floor(rest / 256)) bytes.push(rest % 256);
  if ((bytes[bytes.length - 1] ?? 0) >= 0x80) bytes.push(0);
  return Uint8Array.from(bytes, (byte, at) => (value < 0 && at === bytes.length - 1 ? byte | 0x80 : byte));
}

/** Which rules a script runs under. `budget` is what BIP-342 lets its signature checks cost. */
export type Dialect = { kind: 'legacy' | 'segwit' } | { kind: 'tapscript'; leafHash: Uint8Array; budget: number };

/** The state of one script's run. */
export class Machine {
  readonly alternate: Uint8Array[] = [];
  operationCount = 0;

  constructor(
    readonly sighasher: Sighasher,
    readonly index: number,
    readonly dialect: Dialect,
    readonly script: Uint8Array,
    readonly stack: Uint8Array[],
  ) {}

  pop(): Uint8Array {
    return this.stack.pop() ?? invalid('the script needs more than it was given');
  }

  top(): Uint8Array {
    return this.stack[this.stack.length - 1] ?? invalid('the script needs more than it was given');
  }

  popNumber(): number {
    return decodeNumber(this.pop());
  }

  push(...items: Uint8Array[]): void {
    this.stack.push(...items);
  }

  pushNumber(value: number): void {
    this.push(encodeNumber(value));
  }

  pushBoolean(value: boolean): void {
    this.push(value ? TRUE : EMPTY);
  }

  verify(): void {
    if (!isTrue(this.pop())) invalid('a condition of the script is not met');
  }
}

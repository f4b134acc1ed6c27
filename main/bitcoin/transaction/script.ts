import { Script } from '@scure/btc-signer/script.js';
import { EMPTY } from './bytes';

const OP_PUSHDATA1 = 0x4c;
const OP_PUSHDATA4 = 0x4e;
const OP_1 = 0x51;
const OP_16 = 0x60;
const OP_RETURN = 0x6a;

/** Consensus refuses a longer script outside taproot. */
export const MAX_SCRIPT_BYTES = 10_000;

export interface Operation {
  opcode: number;
  /** Null unless it pushes the bytes that follow it. */
  data: Uint8Array | null;
}

/** Null if a push runs past the end. It keeps each push's opcode, which @scure's decoder drops and the rules need. */
export function operationsOf(script: Uint8Array): Operation[] | null {
  const operations: Operation[] = [];
  let at = 0;
  while (at < script.length) {
    const opcode = script[at++] ?? 0;
    if (opcode > OP_PUSHDATA4) {
      operations.push({ opcode, data: null });
      continue;
    }
    let length = opcode;
    if (opcode >= OP_PUSHDATA1) {
      const width = 2 ** (opcode - OP_PUSHDATA1);
      length = script.subarray(at, at + width).reduce((sum, byte, place) => sum + byte * 256 ** place, 0);
      at += width;
    }
    if (at + length > script.length) return null;
    operations.push({ opcode, data: length === 0 ? EMPTY : script.subarray(at, at + length) });
    at += length;
  }
  return operations;
}

/** The byte strings that a script pushes; null if it is malformed or longer than any that can run. */
export function pushesOf(script: Uint8Array): Uint8Array[] | null {
  if (script.length > MAX_SCRIPT_BYTES) return null;
  return operationsOf(script)?.flatMap(({ data }) => (data ? [data] : [])) ?? null;
}

export function witnessProgramOf(script: Uint8Array): { version: number; program: Uint8Array } | null {
  const first = script[0] ?? -1;
  if (script.length < 4 || script.length > 42 || script[1] !== script.length - 2) return null;
  if (first !== 0 && (first < OP_1 || first > OP_16)) return null;
  return { version: first === 0 ? 0 : first - OP_1 + 1, program: script.subarray(2) };
}

export function isDataScript(script: Uint8Array): boolean {
  return script[0] === OP_RETURN;
}

export function dataScript(data: Uint8Array): Uint8Array {
  return Script.encode(['RETURN', data]);
}

/** What an OP_RETURN output carries: its one push, or else all that follows the opcode. */
export function dataOf(script: Uint8Array): Uint8Array {
  const rest = script.subarray(1);
  const operations = rest.length <= MAX_SCRIPT_BYTES ? operationsOf(rest) : null;
  return (operations?.length === 1 ? operations[0]?.data : null) ?? rest;
}

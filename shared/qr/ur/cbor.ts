/** Checked access to decoded CBOR. Each of these gives the value or a coded error. */
import { decode, Tagged } from 'cborg';
import { damaged } from '../assembly';

/** Every tag of the UR registry that a key or a descriptor may hold, in its older and its newer numbering. */
const TAGS = Tagged.preserve(
  ...[303, 304, 305, 306, 307, 308, 311].flatMap((tag) => [tag, 40_000 + tag]),
  ...Array.from({ length: 11 }, (_, index) => 400 + index),
);

export function decodeCbor(cbor: Uint8Array): unknown {
  try {
    return decode(cbor, { useMaps: true, rejectDuplicateMapKeys: true, allowBigInt: false, tags: TAGS });
  } catch (error) {
    throw damaged('its content is not well-formed CBOR', error);
  }
}

export function hasTag(value: unknown, tag: number): value is Tagged {
  return value instanceof Tagged && value.tag % 40_000 === tag;
}

/** A map of numbered fields. Its tag may be absent, as it is at the top of a UR. */
export function fieldsOf(value: unknown, tag: number | null, what: string): Map<unknown, unknown> {
  const inner = tag !== null && hasTag(value, tag) ? value.value : value;
  if (!(inner instanceof Map)) throw damaged(`${what} is missing or malformed`);
  return inner;
}

export function listOf(value: unknown, what: string): unknown[] {
  if (!Array.isArray(value)) throw damaged(`${what} is missing or malformed`);
  return value;
}

export function integerOf(value: unknown, max: number, what: string): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0 || value > max) {
    throw damaged(`${what} is missing or out of range`);
  }
  return value;
}

export function bytesOf(value: unknown, length: number, what: string): Uint8Array {
  if (!(value instanceof Uint8Array) || value.length !== length) throw damaged(`${what} is missing or malformed`);
  return value;
}

import { setImmediate as breathe } from 'node:timers/promises';

const SLICE_BYTES = 128 * 1024;
/** A reply's long lists lie near its top. Below this depth, whatever is left is parsed at once. */
const MAX_DEPTH = 6;

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = Buffer.from('"\\,:[]{}');
const BETWEEN_MAPS = '},{';

/** The index of the quote that ends the string which opens at `start`. */
function stringEnd(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    if (bytes[at] === QUOTE) return at;
    if (bytes[at] === BACKSLASH) at++;
  }
  throw new SyntaxError('Unterminated string in JSON');
}

function skipSpace(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] === 32 || bytes[at] === 10 || bytes[at] === 13 || bytes[at] === 9) at++;
  return at;
}

/** The index of the comma or bracket that follows a value, or the end of the text; null if that lies beyond `limit`. */
function valueEnd(bytes: Buffer, start: number, limit: number): number | null {
  let depth = 0;
  for (let at = start; at < bytes.length; at++) {
    if (at > limit) return null;
    const byte = bytes[at];
    if (byte === QUOTE) at = stringEnd(bytes, at);
    else if (byte === OPEN_LIST || byte === OPEN_MAP) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_MAP ? depth-- === 0 : byte === COMMA && depth === 0) return at;
  }
  return bytes.length;
}

/** `JSON.parse`, a slice at a time: a long wallet's listing is tens of megabytes, and would freeze the window. */
export async function parseLargeJson(bytes: Buffer, sliceBytes = SLICE_BYTES): Promise<unknown> {
  let [at, breathedAt] = [0, 0];

  function takes(byte: number | undefined): boolean {
    at = skipSpace(bytes, at);
    if (bytes[at] !== byte) return false;
    at++;
    return true;
  }

  function parseUpTo(end: number): unknown {
    const text = bytes.toString('utf8', at, end);
    at = end;
    return JSON.parse(text);
  }

  function readKey(): string {
    at = skipSpace(bytes, at);
    if (bytes[at] !== QUOTE) throw new SyntaxError('Expected a key in JSON');
    const key = parseUpTo(stringEnd(bytes, at) + 1) as string;
    if (!takes(COLON)) throw new SyntaxError('Expected a colon in JSON');
    return key;
  }

  /** A promise only for a list or map that is longer than a slice. */
  function readValue(depth: number): unknown {
    at = skipSpace(bytes, at);
    const divisible = depth < MAX_DEPTH && (bytes[at] === OPEN_LIST || bytes[at] === OPEN_MAP);
    const end = valueEnd(bytes, at, divisible ? at + sliceBytes : bytes.length);
    return end === null ? readMembers(depth) : parseUpTo(end);
  }

  /**
   * A slice's worth of a list's items at once, by a guess at where an item ends. Only a right guess can parse, because
   * any other leaves a string or a bracket open. Null for a wrong one.
   */
  function readRun(): unknown[] | null {
    const end = bytes.subarray(at, at + sliceBytes).lastIndexOf(BETWEEN_MAPS) + 1;
    if (end === 0) return null;
    try {
      const items = JSON.parse(`[${bytes.toString('utf8', at, at + end)}]`) as unknown[];
      at += end;
      return items;
    } catch {
      return null;
    }
  }

  async function readMembers(depth: number): Promise<unknown> {
    const isMap = bytes[at++] === OPEN_MAP;
    const close = isMap ? CLOSE_MAP : CLOSE_LIST;
    const keys: string[] = [];
    const values: unknown[] = [];
    let guessing = !isMap;
    while (!takes(close)) {
      if (values.length > 0 && !takes(COMMA)) throw new SyntaxError('Expected a comma in JSON');
      if (isMap) keys.push(readKey());
      const run: unknown[] | null = guessing ? readRun() : null;
      guessing = run !== null;
      if (run) for (const item of run) values.push(item);
      else {
        const value = readValue(depth + 1);
        values.push(value instanceof Promise ? await value : value);
      }
      if (at - breathedAt > sliceBytes) {
        breathedAt = at;
        await breathe();
      }
    }
    return isMap ? Object.fromEntries(keys.map((key, index) => [key, values[index]])) : values;
  }

  const value = await readValue(0);
  if (skipSpace(bytes, at) < bytes.length) throw new SyntaxError('Unexpected text after JSON');
  return value;
}

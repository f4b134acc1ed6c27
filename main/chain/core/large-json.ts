import { setImmediate as breathe } from 'node:timers/promises';

const SLICE_BYTES = 512 * 1024;
/** A reply's long lists lie near its top. Below this depth, whatever is left is parsed at once. */
const MAX_DEPTH = 6;

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = Buffer.from('"\\,:[]{}');

/** The index of the quote that ends the string which opens at `start`. */
function stringEnd(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    if (bytes[at] === QUOTE) return at;
    if (bytes[at] === BACKSLASH) at++;
  }
  throw new SyntaxError('Unterminated string in JSON');
}

function trim(bytes: Buffer): Buffer {
  const isSpace = (byte: number | undefined): boolean => byte === 32 || byte === 10 || byte === 13 || byte === 9;
  let [start, end] = [0, bytes.length];
  while (isSpace(bytes[start])) start++;
  while (end > start && isSpace(bytes[end - 1])) end--;
  return bytes.subarray(start, end);
}

/** The comma-separated members of a list or map, given what is between its brackets. */
async function membersOf(inside: Buffer, sliceBytes: number): Promise<Buffer[]> {
  const members: Buffer[] = [];
  let [start, depth, breathedAt] = [0, 0, 0];
  for (let at = 0; at < inside.length; at++) {
    const byte = inside[at];
    if (byte === QUOTE) at = stringEnd(inside, at);
    else if (byte === OPEN_LIST || byte === OPEN_MAP) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_MAP) depth--;
    else if (byte === COMMA && depth === 0) {
      members.push(trim(inside.subarray(start, at)));
      start = at + 1;
    }
    if (at - breathedAt > 4 * sliceBytes) {
      breathedAt = at;
      await breathe();
    }
  }
  const last = trim(inside.subarray(start));
  return members.length > 0 || last.length > 0 ? [...members, last] : [];
}

/** `JSON.parse`, a slice at a time: a long wallet's listing is tens of megabytes, and would freeze the window. */
export async function parseLargeJson(text: Buffer, sliceBytes = SLICE_BYTES, depth = 0): Promise<unknown> {
  const bytes = trim(text);
  const isList = bytes[0] === OPEN_LIST && bytes.at(-1) === CLOSE_LIST;
  const isMap = bytes[0] === OPEN_MAP && bytes.at(-1) === CLOSE_MAP;
  if (bytes.length <= sliceBytes || depth === MAX_DEPTH || !(isList || isMap)) return JSON.parse(bytes.toString());

  const keys: string[] = [];
  const values: unknown[] = [];
  let sinceBreath = 0;
  for (const member of await membersOf(bytes.subarray(1, -1), sliceBytes)) {
    let value = member;
    if (isMap) {
      const keyEnd = stringEnd(member, 0) + 1;
      const rest = trim(member.subarray(keyEnd));
      if (rest[0] !== COLON) throw new SyntaxError('Expected a colon in JSON');
      keys.push(JSON.parse(member.toString('utf8', 0, keyEnd)));
      value = rest.subarray(1);
    }
    values.push(
      value.length > sliceBytes ? await parseLargeJson(value, sliceBytes, depth + 1) : JSON.parse(value.toString()),
    );
    sinceBreath += member.length;
    if (sinceBreath > sliceBytes) {
      sinceBreath = 0;
      await breathe();
    }
  }
  return isMap ? Object.fromEntries(keys.map((key, index) => [key, values[index]])) : values;
}

import { QuorateError } from '../../../shared/errors';
import { lineAt } from './decode';
import { tidyText } from './tidy';

/** Each object or list costs memory far beyond its two characters. */
const MAX_CONTAINERS = 500_000;
const JSON_START = /(?:\[\s{0,99})?\{\s{0,99}"/;

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Undefined for text that is not JSON. The parser's own message is dropped, since it quotes the text. */
export function parseJson(text: string): unknown {
  let containers = 0;
  for (const _ of text.length > MAX_CONTAINERS ? text.matchAll(/[[{]/g) : []) {
    if (++containers > MAX_CONTAINERS) {
      throw new QuorateError('too-large', `A JSON value may hold at most ${MAX_CONTAINERS} objects and lists.`);
    }
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function endOfValue(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (char === '\\') at++;
    else if (char === '"') inString = !inString;
    else if (inString) continue;
    else if (char === '{' || char === '[') depth++;
    else if ((char === '}' || char === ']') && --depth === 0) return at + 1;
  }
  return text.length;
}

function embedded(text: string): string {
  const start = text.search(JSON_START);
  return start < 0 ? '' : text.slice(start, endOfValue(text, start));
}

const unwrapped = (json: string): string => json.replace(/[\n\t]+/g, '').replace(/, {0,99}(?=[\]}])/g, '');

/**
 * The JSON in a file, which may be wrapped, have a title or a command around it, or be followed by more (Electrum
 * appends its changes). Undefined if there is none.
 */
export function findJson(raw: string, tidied: string): unknown {
  const start = tidied.search(JSON_START);
  if (start < 0) return undefined;
  // Untidied first: curly quotes inside a sound string would end it if they were straightened.
  const json = parseJson(embedded(raw)) ?? parseJson(embedded(tidied)) ?? parseJson(unwrapped(embedded(tidied)));
  if (json !== undefined) return json;
  const line = lineAt(tidied, start);
  throw new QuorateError(
    'bad-json',
    `The JSON that starts on line ${line} is cut off or damaged. Export the file again.`,
    { details: { line } },
  );
}

const spelling = (name: string): string => name.toLowerCase().replace(/[_\s-]/g, '');

/** The first of these fields that is set, in any letter case and with or without underscores. */
export function fieldOf(object: unknown, ...names: string[]): unknown {
  if (!isObject(object)) return undefined;
  const present = Object.keys(object);
  for (const name of names.map(spelling)) {
    const key = present.find((candidate) => spelling(candidate) === name && object[candidate] !== null);
    if (key !== undefined) return object[key];
  }
  return undefined;
}

/** Null unless it is text with something in it. */
export function textOf(object: unknown, ...names: string[]): string | null {
  const value = fieldOf(object, ...names);
  return typeof value === 'string' ? tidyText(value).trim() || null : null;
}

/** Null unless it is a whole number, not negative, perhaps in quotes. */
export function countOf(object: unknown, ...names: string[]): number | null {
  const value = fieldOf(object, ...names);
  const count = typeof value === 'string' && /^\s*\d{1,15}\s*$/.test(value) ? Number(value) : value;
  return typeof count === 'number' && Number.isSafeInteger(count) && count >= 0 ? count : null;
}

export function listOf(object: unknown, ...names: string[]): unknown[] {
  const value = fieldOf(object, ...names);
  return Array.isArray(value) ? value : [];
}

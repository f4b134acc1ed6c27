import { must } from '../../../shared/errors';
import { isPoint } from '../curve';
import { fromHex } from '../hash';
import { type Origin, splitOrigin } from '../keys/account';
import { HARDENED, readStep } from '../keys/path';
import { decodeXpub, type ExtendedKey } from '../keys/xpub';
import { describe, type Expression } from './expression';
import { badDescriptor, unsupported } from './refusals';

export interface Suffix {
  /** The steps after the key, without the wildcard. A multipath step has several values. */
  steps: number[][];
  ranged: boolean;
}

/** A key as a descriptor writes it (BIP-380, BIP-389). */
export interface KeyExpression extends Suffix {
  origin: Origin;
  /** Null for a key written in hex. */
  extended: ExtendedKey | null;
  /** Compressed, and before any step. */
  publicKey: Uint8Array;
  /** Where it stands in the descriptor. */
  start: number;
  end: number;
}

/** Wallets use two or three. Each is work on the curve, which a hostile file could ask for by the thousand. */
const MAX_STEPS = 10;
const HARDENED_STEP = 'a hardened step follows an xpub, and only its private key could derive that';

function stepOf(text: string, expression: Expression): number[] {
  const choices = /^<(.*;.*)>$/.exec(text)?.[1]?.split(';') ?? [text];
  const values = choices.map(readStep).filter((value) => value !== null);
  if (new Set(values).size < choices.length) {
    throw badDescriptor(`the key at character ${expression.start + 1} has a derivation step that is not valid`);
  }
  if (values.some((value) => value >= HARDENED)) throw unsupported(HARDENED_STEP);
  return values;
}

function hexKeyOf(text: string, expression: Expression, taproot: boolean): Uint8Array {
  if (text.length === 130 && !taproot) throw unsupported('it holds an uncompressed key');
  const publicKey = fromHex(taproot && text.length === 64 ? `02${text}` : text);
  if (text.length % 2 === 0 && publicKey.length === 33 && isPoint(publicKey)) return publicKey;
  throw badDescriptor(`${describe(expression)} is not a public key that can be used there`);
}

/** `text` is empty, or starts with a slash. */
export function parseSuffix(text: string, expression: Expression): Suffix {
  const parts = text
    .replace(/\/\*\*$/, '/<0;1>/*')
    .split('/')
    .slice(1);
  if (parts.length > MAX_STEPS) throw unsupported(`more than ${MAX_STEPS} derivation steps follow an xpub`);
  if (/^\*[hH']$/.test(parts.at(-1) ?? '')) throw unsupported(HARDENED_STEP);
  const ranged = parts.at(-1) === '*';
  const steps = (ranged ? parts.slice(0, -1) : parts).map((part) => stepOf(part, expression));
  if (steps.filter((step) => step.length > 1).length > 1) throw badDescriptor('a key has two <a;b> steps');
  return { steps, ranged };
}

export function parseKeyExpression(expression: Expression, taproot: boolean): KeyExpression {
  const { name, args, start } = expression;
  if (args || name === '') throw badDescriptor(`${describe(expression)} should be a key`);
  const { origin, rest } = splitOrigin(name);
  const placed = { origin, start, end: start + name.length };
  if (/^[0-9a-f]+$/i.test(rest)) {
    return { ...placed, extended: null, publicKey: hexKeyOf(rest, expression, taproot), steps: [], ranged: false };
  }

  const key = must(rest.split('/', 1)[0]);
  const extended = decodeXpub(key);
  return { ...placed, extended, publicKey: extended.publicKey, ...parseSuffix(rest.slice(key.length), expression) };
}

/** How many descriptors this key stands for. */
export function branchCount({ steps }: Suffix): number {
  return Math.max(1, ...steps.map((step) => step.length));
}

/** A key with no multipath step is the same on every branch. */
export function stepsOn({ steps }: Suffix, branch: number): number[] {
  return steps.map((step) => must(step.length > 1 ? step[branch] : step[0]));
}

/** All that follows the key. */
export function formatSuffix({ steps, ranged }: Suffix): string {
  const written = steps.map((step) => (step.length > 1 ? `/<${step.join(';')}>` : `/${step[0]}`));
  return written.join('') + (ranged ? '/*' : '');
}

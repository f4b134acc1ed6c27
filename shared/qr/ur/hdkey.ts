/** Spells the keys of BCR-2020-007 as BIP-380 key expressions. */
import { sha256 } from '@noble/hashes/sha2.js';
import { createBase58check } from '@scure/base';
import { QuorateError } from '../../errors';
import { damaged } from '../assembly';
import { bytesOf, fieldsOf, hasTag, integerOf, listOf } from './cbor';

const TAG = { hdkey: 303, keypath: 304, coinInfo: 305, plainKey: 306, address: 307 };
const KEY = { isMaster: 1, isPrivate: 2, data: 3, chainCode: 4, useInfo: 5, origin: 6, children: 7, parent: 8 };
const PATH = { components: 1, sourceFingerprint: 2, depth: 3 };
const COIN = { type: 1, network: 2 };
const VERSION = { xpub: 0x0488b21e, tpub: 0x043587cf };
const HARDENED = 0x80000000;
const MAX_DEPTH = 255;

export const fingerprintOf = (value: unknown): number => integerOf(value, 0xffffffff, 'a fingerprint');

function childOf(index: unknown, hardened: unknown): number {
  if (typeof hardened !== 'boolean') throw damaged('a key path is malformed');
  return integerOf(index, HARDENED - 1, 'a step of a key path') + (hardened ? HARDENED : 0);
}

const spell = (child: number): string => (child >= HARDENED ? `${child - HARDENED}h` : `${child}`);

function componentsOf(path: Map<unknown, unknown>): unknown[] {
  const components = listOf(path.get(PATH.components) ?? [], 'a key path');
  if (components.length > 2 * MAX_DEPTH) throw damaged('a key path is too long');
  return components;
}

function originSteps(path: Map<unknown, unknown>): number[] {
  const components = componentsOf(path);
  return Array.from({ length: Math.ceil(components.length / 2) }, (_, step) =>
    childOf(components[2 * step], components[2 * step + 1]),
  );
}

function childPath(path: Map<unknown, unknown>): string {
  const components = [...componentsOf(path)];
  let text = '';
  while (components.length > 0) {
    const step = components.shift();
    // A pair carries its own flags; every other step is followed by one.
    const hardened = typeof components[0] === 'boolean' ? components.shift() : undefined;
    text += `/${Array.isArray(step) ? spellSet(step.flat(), hardened) : spell(childOf(step, hardened))}`;
  }
  return text;
}

function spellSet(step: unknown[], hardened: unknown): string {
  if (step.length === 0) return hardened ? '*h' : '*';
  if (step.length === 4) return `<${spell(childOf(step[0], step[1]))};${spell(childOf(step[2], step[3]))}>`;
  const [low, high] = [childOf(step[0], hardened), childOf(step[1], hardened)];
  if (step.length === 2 && high === low + 1) return `<${spell(low)};${spell(high)}>`;
  throw new QuorateError('qr-unsupported', 'This QR code limits a key to a range, which no descriptor can say.');
}

/** `masterFingerprint` is the account's, for a key whose own origin names none. */
export function keyExpression(value: unknown, masterFingerprint?: number): string {
  if (hasTag(value, TAG.plainKey) || hasTag(value, TAG.address)) {
    throw new QuorateError(
      'qr-unsupported',
      'This QR code holds a single key or address, and a wallet needs extended keys. Export the xpub instead.',
    );
  }
  const key = fieldsOf(value, TAG.hdkey, 'a key');
  const data = bytesOf(key.get(KEY.data), 33, 'a key');
  if (key.get(KEY.isMaster) === true || key.get(KEY.isPrivate) === true || data[0] === 0) throw secretRefusal();

  const optional = (field: number, tag: number, what: string): Map<unknown, unknown> =>
    key.has(field) ? fieldsOf(key.get(field), tag, what) : new Map();
  const coin = optional(KEY.useInfo, TAG.coinInfo, "a key's network");
  if (![undefined, 0, 1].some((type) => type === coin.get(COIN.type))) {
    throw new QuorateError('qr-unsupported', 'This QR code holds a key of another coin. Export the Bitcoin account.');
  }
  const origin = optional(KEY.origin, TAG.keypath, "a key's origin");
  const steps = originSteps(origin);
  const source = fingerprintOf(origin.get(PATH.sourceFingerprint) ?? masterFingerprint ?? 0);

  const serialised = new Uint8Array(78);
  const view = new DataView(serialised.buffer);
  view.setUint32(0, coin.get(COIN.network) ? VERSION.tpub : VERSION.xpub);
  view.setUint8(4, integerOf(origin.get(PATH.depth) ?? steps.length, MAX_DEPTH, "a key's depth"));
  view.setUint32(5, fingerprintOf(key.get(KEY.parent) ?? (steps.length === 1 ? source : 0)));
  view.setUint32(9, steps.at(-1) ?? 0);
  serialised.set(bytesOf(key.get(KEY.chainCode), 32, "a key's chain code"), 13);
  serialised.set(data, 45);

  const originText = [source.toString(16).padStart(8, '0'), ...steps.map(spell)].join('/');
  const prefix = source === 0 && steps.length === 0 ? '' : `[${originText}]`;
  const suffix = childPath(optional(KEY.children, TAG.keypath, "a key's child path"));
  return prefix + createBase58check(sha256).encode(serialised) + suffix;
}

export function secretRefusal(): QuorateError {
  return new QuorateError(
    'private-key',
    'This QR code holds a private key or a seed, which must never leave its device. Show the public key (xpub) instead.',
  );
}

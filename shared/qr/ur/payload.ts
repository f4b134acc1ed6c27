/** Turns the CBOR of each UR type into the file that says the same. */

import { Tagged } from 'cborg';
import { QuorateError } from '../../errors';
import { checkSize, MAX_DESCRIPTOR_DEPTH } from '../../limits';
import { textBytes } from '../../text';
import { damaged } from '../assembly';
import { decodeCbor, fieldsOf, hasTag, integerOf, listOf } from './cbor';
import { fingerprintOf, keyExpression, secretRefusal } from './hdkey';

const TAG = { output: 308, account: 311 };
const BYTE_STRING = 2;
const BYTE_TYPES = ['bytes', 'psbt', 'crypto-psbt'];
const SECRET_TYPES = /^(crypto-)?(seed|bip39|sskr)$/;

/** The tags of BCR-2020-010. */
const FUNCTIONS = new Map([
  [400, 'sh'],
  [401, 'wsh'],
  [402, 'pk'],
  [403, 'pkh'],
  [404, 'wpkh'],
  [405, 'combo'],
  [406, 'multi'],
  [407, 'sortedmulti'],
  [409, 'tr'],
  [410, 'cosigner'],
]);

const STRUCTURED = new Map<string, (value: unknown) => string>([
  ['crypto-hdkey', keyExpression],
  ['hdkey', keyExpression],
  ['crypto-output', descriptorOf],
  ['output-descriptor', descriptorOf],
  ['crypto-account', accountOf],
  ['account-descriptor', accountOf],
]);

export function readPayload(type: string, cbor: Uint8Array): Uint8Array {
  if (BYTE_TYPES.includes(type)) {
    // Checked first, so that megabytes of nested CBOR are never built.
    const bytes = (cbor[0] ?? 0) >> 5 === BYTE_STRING ? decodeCbor(cbor) : null;
    if (!(bytes instanceof Uint8Array)) throw damaged('it does not hold the bytes that its type promises');
    return bytes;
  }
  if (SECRET_TYPES.test(type)) throw secretRefusal();
  const spell = STRUCTURED.get(type);
  if (!spell) {
    throw new QuorateError('qr-unsupported', `This QR code holds a "${type}", which is not a PSBT, wallet or key.`);
  }
  checkSize('descriptor', cbor.length);
  return textBytes(spell(decodeCbor(cbor)));
}

/** One line for each script type that the device offers. */
function accountOf(value: unknown): string {
  const account = fieldsOf(value, TAG.account, 'the account');
  const master = fingerprintOf(account.get(1));
  const lines = listOf(account.get(2), 'the list of keys').map((output) => descriptorOf(output, master));
  checkSize(
    'descriptor',
    lines.reduce((sum, line) => sum + line.length, 0),
  );
  return lines.join('\n');
}

function descriptorOf(tagged: unknown, master?: number): string {
  const value = hasTag(tagged, TAG.output) ? tagged.value : tagged;
  return value instanceof Map ? fillPlaceholders(value, master) : scriptExpression(value, master, 0);
}

/** BCR-2023-010: descriptor text in which `@n` stands for the nth key. */
function fillPlaceholders(fields: Map<unknown, unknown>, master: number | undefined): string {
  const source = fields.get(1);
  if (typeof source !== 'string') throw damaged('the descriptor is missing');
  const keys = listOf(fields.get(2) ?? [], 'the list of keys').map((key) => keyExpression(key, master));
  if (keys.length === 0) return source;
  let length = source.length;
  // A checksum beside placeholders would not be that of the filled text, and UR has its own.
  return source.replace(/#\w{8}$/, '').replace(/@(\d+)/g, (_, index: string) => {
    const key = keys[Number(index)];
    if (key === undefined) throw damaged('the descriptor names a key that it does not hold');
    length += key.length;
    checkSize('descriptor', length);
    return key;
  });
}

function scriptExpression(value: unknown, master: number | undefined, depth: number): string {
  const name = value instanceof Tagged ? FUNCTIONS.get(value.tag) : undefined;
  if (!(value instanceof Tagged) || name === undefined || depth > MAX_DESCRIPTOR_DEPTH) {
    throw new QuorateError('qr-unsupported', 'This QR code describes a kind of script that no multisig wallet uses.');
  }
  const inner: unknown = value.value;
  if (name === 'multi' || name === 'sortedmulti') {
    const fields = fieldsOf(inner, null, 'the quorum');
    const keys = listOf(fields.get(2), 'the list of keys').map((key) => keyExpression(key, master));
    return `${name}(${integerOf(fields.get(1), keys.length, 'the threshold')},${keys.join(',')})`;
  }
  if (inner instanceof Tagged && FUNCTIONS.has(inner.tag)) {
    return `${name}(${scriptExpression(inner, master, depth + 1)})`;
  }
  // SeedSigner and Keystone put a cosigner's key straight under wsh or sh.
  const key = keyExpression(inner, master);
  return name === 'sh' || name === 'wsh' ? `${name}(cosigner(${key}))` : `${name}(${key})`;
}

/** Coldcard's multisig set-up file, which BlueWallet, Nunchuk, Passport, Keystone, Jade and Cobo also write. */
import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { type ScriptType, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { asciiName } from '../../../shared/text';
import { checkPrefix } from '../../bitcoin/keys/account';
import { parsePath } from '../../bitcoin/keys/path';
import { filledLines } from '../text/decode';
import { findDescriptors } from '../text/descriptors';
import { walletInText } from './descriptor';
import { badWalletFile, sameAddresses, severalWallets, type WalletExport, type WalletReader } from './file';
import { highestIndexComment, nextIndexIn } from './highest-index';
import {
  apostrophePath,
  at,
  checkFormatHolds,
  type ListedKey,
  listableThreshold,
  readListing,
  scriptTypeNamed,
} from './multisig';

const MAX_FIELDS = 1000;
const MAX_KEYS = 15;
const MAKERS = /coldcard|bluewallet|nunchuk|passport|keystone|jade|cobo/i;
/** A setting whose colon was lost still counts: passing over `Format P2WSH` would give other addresses. */
const FIELD =
  /^["']?(?:(name|policy|format|derivation|sorted|[0-9a-f]{8}) *[:=]|(format)(?= +p2)|(sorted)(?= +(?:tr|fa)))(.*)$/i;
const BARE_KEY = /^\wpub\w+$/;
const POLICY_LINE = /^[ \t"']{0,40}policy *[:=]\s{0,9}\d/im;
const KEY_LINE = /^[ \t]{0,40}[0-9a-f]{8} *:\s{0,40}\wpub/gim;
const NAME_LINE = /^[ \t]{0,40}name *:.*/gim;
const COMMENTED_PATH = /^#\s*(derivation)\s*:\s*(m\/\S*)?$/i;

interface Field {
  line: number;
  label: string;
  value: string;
  inComment?: boolean;
}

function fieldsOf(text: string): Field[] {
  const fields: Field[] = [];
  for (const { line, text: row } of filledLines(text)) {
    const last = fields.at(-1);
    const [label, value = ''] = (FIELD.exec(row) ?? COMMENTED_PATH.exec(row) ?? []).slice(1).filter((part) => part);
    if (label) {
      const uncommented = value.replace(/(^|\s)#(?!\d).*/, '').trim();
      fields.push({
        line,
        label: label.toLowerCase(),
        value: uncommented.replace(/^"|"$/g, ''),
        inComment: row.startsWith('#'),
      });
    } else if (row.startsWith('#')) continue;
    else if (last?.value === '' && !row.includes(':')) last.value = row;
    else if (BARE_KEY.test(row)) fields.push({ line, label: UNKNOWN_FINGERPRINT, value: row });
    if (fields.length > MAX_FIELDS) throw new QuorateError('too-many-keys', 'This file lists too many keys.');
  }
  return fields;
}

/** The value of a setting that may be repeated only if it says the same each time. */
function setting<T>(fields: Field[], label: string, expected: string, parse: (value: string) => T | null): T | null {
  let first: { line: number; parsed: T } | null = null;
  for (const { line, value } of fields.filter((field) => field.label === label.toLowerCase())) {
    const parsed = parse(value);
    if (parsed === null) throw badWalletFile(`The ${label} on line ${line} is not ${expected}.`, line);
    first ??= { line, parsed };
    if (String(parsed) !== String(first.parsed)) {
      throw badWalletFile(`Lines ${first.line} and ${line} give different values for ${label}.`, line);
    }
  }
  return first ? first.parsed : null;
}

function policyOf(value: string): [threshold: number, total: number] | null {
  const match = /^\D{0,20}(\d{1,3})[^\d.]{1,20}(\d{1,3})\D*$/.exec(value);
  return match && [Number(match[1]), Number(match[2])];
}

function truthOf(value: string): boolean | null {
  return /^(?:true|false)\W*$/i.test(value) ? /^t/i.test(value) : null;
}

/** A Derivation holds for the keys below it. BlueWallet puts one key's exception to it in a comment. */
function keysOf(fields: Field[]): ListedKey[] {
  const derivations = fields.filter(({ label }) => label === 'derivation');
  for (const { line, value } of derivations) at(`Line ${line}`, () => parsePath(value));
  const stated = derivations.filter(({ inComment }) => !inComment);
  let general = stated.length === 1 ? stated[0]?.value : undefined;
  let exception: string | undefined;
  const keys: ListedKey[] = [];
  for (const { line, label, value, inComment } of fields) {
    if (label === 'derivation' && inComment && stated.length > 0) exception = value;
    else if (label === 'derivation') [general, exception] = [value, undefined];
    if (!/^[0-9a-f]{8}$/.test(label)) continue;
    const xpub = value.replace(/["'.,;]{1,9}$/, '') || null;
    keys.push({ where: `Line ${line}`, fingerprint: label, path: exception || general || null, xpub });
    exception = undefined;
  }
  return keys;
}

/** No Format means P2SH. A lost line looks the same, so any sign of segwit in the keys is heeded. */
function checkDefaultFormat(keys: ListedKey[]): Finding[] {
  for (const { xpub } of keys) at('The file has no Format line', () => checkPrefix(xpub?.slice(0, 4) ?? '', 'p2sh'));
  if (!keys.some(({ path }) => /^m?\/?48['hH]/.test(path ?? ''))) return [];
  const message =
    'The file has no Format line, which means P2SH, but its keys are on a segwit path. ' +
    'Compare the first address with a signing device before you use this wallet.';
  return [{ code: 'script-type-mismatch', severity: 'warn', message }];
}

export const coldcardReader: WalletReader = {
  recognises({ text }) {
    const [firstKey, secondKey] = text.matchAll(KEY_LINE);
    return Boolean(secondKey) || (POLICY_LINE.test(text) && (Boolean(firstKey) || findDescriptors(text).length === 0));
  },
  read({ text }, network) {
    const fields = fieldsOf(text);
    const policy = setting(fields, 'Policy', 'like "2 of 3"', policyOf);
    if (!policy) throw badWalletFile('This file has no Policy line, so the number of signatures needed is unknown.');
    const format: ScriptType | null = setting(fields, 'Format', 'P2WSH, P2SH-P2WSH or P2SH', scriptTypeNamed);
    const sorted = setting(fields, 'Sorted', 'True or False', truthOf) ?? true;
    const keys = keysOf(fields);
    const doubts = format ? [] : checkDefaultFormat(keys);
    const [threshold, total] = policy;
    const listing = readListing({ scriptType: format ?? 'p2sh', threshold, total, sorted, keys }, network);
    const rest = text.replace(NAME_LINE, '');
    if (findDescriptors(rest).length > 0 && !sameAddresses(listing.wallet, walletInText(rest, network)))
      throw severalWallets();
    const heading = /^\s{0,40}#.*/m.exec(text)?.[0] ?? '';
    return {
      ...listing,
      format: MAKERS.exec(heading)?.[0].toLowerCase() ?? 'coldcard',
      name: fields.find(({ label }) => label === 'name')?.value ?? null,
      nextIndex: nextIndexIn(text),
      findings: [...doubts, ...listing.findings],
    };
  },
};

/** `unsorted` is for Jade alone: a Coldcard passes over the Sorted line, and would enrol a different wallet. */
export function writeColdcard(
  { wallet, name, nextIndex }: WalletExport,
  { maxNameLength = 20, unsorted = false } = {},
): string {
  const threshold = listableThreshold(wallet, 'A Coldcard set-up file', { unsorted });
  checkFormatHolds(wallet, 'A Coldcard set-up file', MAX_KEYS);
  if (wallet.keys.some(({ fingerprint }) => fingerprint === UNKNOWN_FINGERPRINT)) {
    throw new QuorateError(
      'unsupported-format',
      "A Coldcard set-up file needs every cosigner's fingerprint, and one is missing. Repair it under Cosigners.",
    );
  }
  const paths = wallet.keys.map(({ path }) => `Derivation: ${apostrophePath(path)}`);
  const shared = new Set(paths).size === 1;
  const lines = [
    // SeedSigner tells the format by the words "Multisig setup file".
    '# Coldcard Multisig setup file (created by Quorate)',
    highestIndexComment(nextIndex) ?? '#',
    `Name: ${asciiName(name, maxNameLength)}`,
    `Policy: ${threshold} of ${wallet.keys.length}`,
    ...(shared ? paths.slice(0, 1) : []),
    `Format: ${wallet.scriptType.toUpperCase()}`,
    ...(wallet.multisig?.sorted ? [] : ['Sorted: False']),
    '',
    ...wallet.keys.flatMap(({ fingerprint, xpub }, index) => [
      ...(shared ? [] : [paths[index]]),
      `${fingerprint.toUpperCase()}: ${xpub}`,
    ]),
  ];
  return `${lines.join('\n')}\n`;
}

import { PSBTGlobal, PSBTInput, PSBTOutput } from '@scure/btc-signer/psbt.js';
import { ByteReader, damaged } from '../transaction/bytes';
import { readOutput, readWitness } from '../transaction/transaction';
import { type Field, GLOBAL, INPUT, OUTPUT, PSBT, type Section } from './psbt';

interface Coder {
  decode(bytes: Uint8Array): unknown;
}

/** What the BIPs say of one type of field. */
export interface Rule {
  name: string;
  /** False where the key has no data. */
  key: Coder | false;
  value: Coder;
  requiredIn: readonly number[];
  allowedIn: readonly number[];
}

type ScureTable = Record<
  string,
  readonly [number, Coder | false, Coder, readonly number[], readonly number[], boolean]
>;

function rulesOf(table: ScureTable): Map<number, Rule> {
  const entries = Object.entries(table);
  return new Map(
    entries.map(([name, [type, key, value, requiredIn, allowedIn]]) => [
      type,
      { name, key, value, requiredIn, allowedIn },
    ]),
  );
}

export const RULES: Record<Section, ReadonlyMap<number, Rule>> = {
  global: rulesOf(PSBTGlobal),
  input: rulesOf(PSBTInput),
  output: rulesOf(PSBTOutput),
};

/** @scure's coders build an object for every item, so they are only given values of an honest size. */
const MAX_CODED_BYTES = 100_000;
const MAX_PATH_BYTES = 4 + 4 * 255;

const isOrigin = (length: number): boolean => length >= 4 && length % 4 === 0 && length <= MAX_PATH_BYTES;

function isPublicKey(key: Uint8Array): boolean {
  return key.length === 33 ? key[0] === 2 || key[0] === 3 : key.length === 65 && key[0] === 4;
}

function readsWhole(value: Uint8Array, read: (reader: ByteReader) => unknown): boolean {
  const reader = new ByteReader(value, PSBT);
  read(reader);
  return reader.remaining === 0;
}

type Check = (field: Field) => boolean;

const keyless: Check = ({ key }) => key.length === 0;
const xOnlyValue: Check = ({ key, value }) => key.length === 0 && value.length === 32;
const derivation: Check = ({ key, value }) => isPublicKey(key) && isOrigin(value.length);
const isSchnorr = (value: Uint8Array): boolean => value.length === 64 || value.length === 65;

/** A participant, the key that is signed for and, in a script, its leaf. */
const isSessionKey = (key: Uint8Array): boolean =>
  (key.length === 66 || key.length === 98) && isPublicKey(key.subarray(0, 33)) && isPublicKey(key.subarray(33, 66));

const tapDerivation: Check = ({ key, value }) => {
  const reader = new ByteReader(value, PSBT);
  const leafCount = reader.count(32);
  return key.length === 32 && isOrigin(reader.remaining - 32 * leafCount);
};

/**
 * The fields that come once or more for every input, checked by shape: @scure's coders would decompress each key,
 * which costs more than all the rest of a review. A key here is only ever compared with one that we derived.
 */
const QUICK_CHECKS: Record<Section, Partial<Record<number, Check>>> = {
  global: {
    [GLOBAL.unsignedTransaction]: keyless,
    [GLOBAL.xpub]: ({ key, value }) => key.length === 78 && isPublicKey(key.subarray(45)) && isOrigin(value.length),
    [GLOBAL.signedMessage]: keyless,
  },
  input: {
    // Read in full, once for all the inputs that share it, by `statedOutputs`.
    [INPUT.previousTransaction]: keyless,
    [INPUT.witnessUtxo]: ({ key, value }) => key.length === 0 && readsWhole(value, readOutput),
    [INPUT.partialSignature]: ({ key }) => isPublicKey(key),
    [INPUT.sighashType]: ({ key, value }) => key.length === 0 && value.length === 4,
    [INPUT.redeemScript]: keyless,
    [INPUT.witnessScript]: keyless,
    [INPUT.derivation]: derivation,
    [INPUT.finalScriptSig]: keyless,
    [INPUT.finalWitness]: ({ key, value }) => key.length === 0 && readsWhole(value, readWitness),
    [INPUT.tapKeySignature]: ({ key, value }) => key.length === 0 && isSchnorr(value),
    [INPUT.tapScriptSignature]: ({ key, value }) => key.length === 64 && isSchnorr(value),
    [INPUT.tapLeafScript]: ({ key, value }) => key.length % 32 === 1 && key.length >= 33 && value.length > 0,
    [INPUT.tapDerivation]: tapDerivation,
    [INPUT.tapInternalKey]: xOnlyValue,
    [INPUT.tapMerkleRoot]: xOnlyValue,
    [INPUT.musigNonce]: ({ key, value }) => isSessionKey(key) && value.length === 66,
    [INPUT.musigShare]: ({ key, value }) => isSessionKey(key) && value.length === 32,
  },
  output: {
    [OUTPUT.redeemScript]: keyless,
    [OUTPUT.witnessScript]: keyless,
    [OUTPUT.derivation]: derivation,
    [OUTPUT.script]: keyless,
    [OUTPUT.tapInternalKey]: xOnlyValue,
    [OUTPUT.tapDerivation]: tapDerivation,
  },
};

function passesCoders(rule: Rule, { key, value }: Field): boolean {
  if (key.length + value.length > MAX_CODED_BYTES) return false;
  try {
    if (rule.key) rule.key.decode(key);
    rule.value.decode(value);
    return rule.key !== false || key.length === 0;
  } catch {
    // A coder's only way to say no; the caller names the field.
    return false;
  }
}

/** Types from later BIPs, such as silent payments, have a name here and no meaning: they pass through as they are. */
const LAST_UNDERSTOOD: Record<Section, number> = { global: GLOBAL.modifiable, input: 0x1c, output: 0x08 };

export function isUnknown(section: Section, { type }: Field): boolean {
  if (section === 'global' && (type === GLOBAL.version || type === GLOBAL.signedMessage)) return false;
  return type > LAST_UNDERSTOOD[section];
}

/** Refuses a map with a malformed field, with one that its version forbids, or without one that it requires. */
export function checkFields(section: Section, fields: readonly Field[], version: number, where: string): void {
  for (const field of fields) {
    const rule = RULES[section].get(field.type);
    if (!rule || isUnknown(section, field)) continue;
    if (!rule.allowedIn.includes(version)) {
      throw damaged(PSBT, `${where} has the field ${rule.name}, which version ${version} does not allow`);
    }
    const valid = QUICK_CHECKS[section][field.type]?.(field) ?? passesCoders(rule, field);
    if (!valid) throw damaged(PSBT, `the field ${rule.name} of ${where} is malformed`);
  }
  if (version === 0 && section !== 'global') return;
  for (const [type, rule] of RULES[section]) {
    if (rule.requiredIn.includes(version) && !fields.some((field) => field.type === type)) {
      throw damaged(PSBT, `${where} lacks the field ${rule.name}`);
    }
  }
}

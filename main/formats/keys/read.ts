import { must, QuorateError } from '../../../shared/errors';
import type { AccountKey, ScriptType } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { formatOrigin, parseAccountKey } from '../../bitcoin/keys/account';
import { hasBsmsHeader } from '../bsms/header';
import { readKeyRecord } from '../bsms/key-record';
import type { Content } from '../content';
import { readSource, type Source } from '../source';
import { findDescriptors } from '../text/descriptors';
import { unknownFormat } from '../unknown';
import { isWalletFile } from '../wallets/read';
import { keysInJson } from './json';
import type { KeyOffer, OfferedKey } from './offer';
import { keysInText } from './text';

export interface KeyFile {
  format: string;
  /** The origin and the key with its prefix as written, which may name a script type and a network. */
  expression: string;
  key: AccountKey;
  name: string | null;
  device: string | null;
}

const PURPOSE_BY_PATH: [RegExp, OfferedKey['purpose']][] = [
  [/\/48['h]\/\d+['h]\/\d+['h]\/2['h]\]|\][ZV]pub/, 'p2wsh'],
  [/\/48['h]\/\d+['h]\/\d+['h]\/1['h]\]|\][YU]pub/, 'p2sh-p2wsh'],
  [/\/48['h]\/\d+['h]\/\d+['h]\/3['h]\]/, 'p2tr'],
  [/^\[\w{8}\/45['h]\]/, 'p2sh'],
];

function offerIn(source: Source): KeyOffer | undefined {
  if (source.json !== undefined) return keysInJson(source.json);
  if (!hasBsmsHeader(source.text)) return keysInText(source.text);
  const { expression, description } = readKeyRecord(source);
  return { format: 'bsms-key', keys: [{ expression, purpose: null }], name: description };
}

/** A path is only a convention, so it chooses among several keys and never rules out a lone one. */
function choose(keys: OfferedKey[], scriptType: ScriptType | null): string {
  const [only] = keys;
  if (only && keys.length === 1 && only.purpose !== 'single-key' && !(only.purpose && scriptType))
    return only.expression;
  const wanted = scriptType ?? 'p2wsh';
  const purposeOf = ({ purpose, expression }: OfferedKey): OfferedKey['purpose'] =>
    purpose ?? PURPOSE_BY_PATH.find(([path]) => path.test(expression))?.[1] ?? null;
  const fitting = new Set(keys.filter((key) => purposeOf(key) === wanted).map(({ expression }) => expression));
  if (fitting.size === 1) return must([...fitting][0]);
  if (fitting.size > 1 || keys.every(({ purpose }) => purpose === null)) {
    throw new QuorateError('several-keys', "This holds more than one key. Give each cosigner's key by itself.");
  }
  const title = wanted === 'p2tr' ? 'taproot' : wanted.toUpperCase();
  throw new QuorateError(
    'script-type-mismatch',
    `This export has no ${title} multisig key, only keys for other kinds of wallet. ` +
      `Export the signer's ${title} multisig key, or choose the script type that matches.`,
    { details: { expected: wanted } },
  );
}

function isSingleKeyDescriptors({ text, json }: Source): boolean {
  const found = json === undefined ? findDescriptors(text) : [];
  return found.length > 0 && found.every(({ descriptor }) => !descriptor.includes(','));
}

/** With no script type: the P2WSH account, or the one multisig key that the file holds. */
export function keyFrom(source: Source, scriptType: ScriptType | null): KeyFile {
  if (isWalletFile(source) && !isSingleKeyDescriptors(source)) {
    throw new QuorateError(
      'not-a-key',
      "This describes a whole wallet, not one cosigner's key. Import it as a wallet.",
    );
  }
  const offer = offerIn(source);
  if (!offer) throw unknownFormat(source, "a cosigner's key");
  const chosen = choose(offer.keys, scriptType);
  const { prefix: _prefix, ...key } = parseAccountKey(chosen);
  return {
    format: offer.format,
    expression: formatOrigin(key) + chosen.replace(/^\[[^\]]*\]|\/[^\]]*$/g, ''),
    key,
    name: plainText(offer.name ?? '').slice(0, 100) || null,
    device: offer.device ?? null,
  };
}

/** Of an export with several accounts, the one for `scriptType`. */
export function readKeyFile(content: Content, scriptType: ScriptType = 'p2wsh'): KeyFile {
  return keyFrom(readSource(content), scriptType);
}

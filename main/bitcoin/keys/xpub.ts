import { must, QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import type { ScriptType } from '../../../shared/policy';
import { isPoint } from '../curve';
import { base58check, privateKeyRefusal, refuseSecrets } from './secrets';

export interface KeyFields {
  mainnet: boolean;
  depth: number;
  parentFingerprint: number;
  childNumber: number;
  chainCode: Uint8Array;
  publicKey: Uint8Array;
}

export interface ExtendedKey extends KeyFields {
  /** Respelled as xpub or tpub. */
  xpub: string;
  /** As given, such as `Zpub`. */
  prefix: string;
  /** What the prefix says the key is for. A plain xpub or tpub says nothing. */
  scriptType: ScriptType | 'single-key' | null;
}

/** SLIP-132. */
export const PREFIXES: readonly (Pick<ExtendedKey, 'prefix' | 'mainnet' | 'scriptType'> & { version: number })[] = [
  { prefix: 'xpub', version: 0x0488b21e, mainnet: true, scriptType: null },
  { prefix: 'ypub', version: 0x049d7cb2, mainnet: true, scriptType: 'single-key' },
  { prefix: 'zpub', version: 0x04b24746, mainnet: true, scriptType: 'single-key' },
  { prefix: 'Ypub', version: 0x0295b43f, mainnet: true, scriptType: 'p2sh-p2wsh' },
  { prefix: 'Zpub', version: 0x02aa7ed3, mainnet: true, scriptType: 'p2wsh' },
  { prefix: 'tpub', version: 0x043587cf, mainnet: false, scriptType: null },
  { prefix: 'upub', version: 0x044a5262, mainnet: false, scriptType: 'single-key' },
  { prefix: 'vpub', version: 0x045f1cf6, mainnet: false, scriptType: 'single-key' },
  { prefix: 'Upub', version: 0x024289ef, mainnet: false, scriptType: 'p2sh-p2wsh' },
  { prefix: 'Vpub', version: 0x02575483, mainnet: false, scriptType: 'p2wsh' },
];

const KEY_BYTES = 78;
const KEY_CHARACTERS = 111;

function badKey(reason: string): QuorateError {
  return new QuorateError('bad-key', `That is not an extended public key (xpub): ${reason}. Export it again.`);
}

function payloadOf(text: string): Uint8Array {
  if (text.length !== KEY_CHARACTERS) {
    refuseSecrets(text);
    throw badKey(`it has ${text.length} characters, and one has ${KEY_CHARACTERS}`);
  }
  try {
    return base58check.decode(text);
  } catch {
    refuseSecrets(text);
    throw badKey('its checksum fails, so a character is wrong');
  }
}

export function decodeXpub(text: string): ExtendedKey {
  const bytes = payloadOf(text);
  if (bytes.length !== KEY_BYTES) throw badKey('it has the wrong length');
  if (bytes[45] === 0) throw privateKeyRefusal();
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const known = PREFIXES.find(({ version }) => version === view.getUint32(0));
  if (!known) throw badKey('its prefix is not one that Bitcoin uses');
  const fields: KeyFields = {
    mainnet: known.mainnet,
    depth: view.getUint8(4),
    parentFingerprint: view.getUint32(5),
    childNumber: view.getUint32(9),
    chainCode: bytes.slice(13, 45),
    publicKey: bytes.slice(45),
  };
  if (!isPoint(fields.publicKey)) throw badKey('it holds no valid public key');
  const { prefix, scriptType } = known;
  return { ...fields, prefix, scriptType, xpub: scriptType === null ? text : encodeXpub(fields) };
}

/** With a script type that SLIP-132 has a prefix for, the key is spelled with that prefix. */
export function encodeXpub(key: KeyFields, scriptType?: ScriptType): string {
  const spellings = PREFIXES.filter(({ mainnet }) => mainnet === key.mainnet);
  const { version } = spellings.find((spelling) => spelling.scriptType === scriptType) ?? must(spellings[0]);
  const bytes = new Uint8Array(KEY_BYTES);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, version);
  view.setUint8(4, key.depth);
  view.setUint32(5, key.parentFingerprint);
  view.setUint32(9, key.childNumber);
  bytes.set(key.chainCode, 13);
  bytes.set(key.publicKey, 45);
  return base58check.encode(bytes);
}

/** Whether both derive the same children. Signers differ in the depth and parent that they write. */
export function sameKey(firstXpub: string, secondXpub: string): boolean {
  const first = decodeXpub(firstXpub);
  const second = decodeXpub(secondXpub);
  return (
    Buffer.compare(first.publicKey, second.publicKey) === 0 && Buffer.compare(first.chainCode, second.chainCode) === 0
  );
}

export function checkKeyNetwork(key: ExtendedKey, network: Network): void {
  if (key.mainnet === (network === 'mainnet')) return;
  const theirs = key.mainnet ? 'mainnet' : 'a test network (testnet, signet or regtest)';
  throw new QuorateError(
    'wrong-network',
    `A key here (${key.prefix}) is for ${theirs}, but Quorate is on ${network}. ` +
      `Switch networks, or export a ${network} key from the signer.`,
    { details: { expected: network, found: key.mainnet ? 'mainnet' : 'testnet' } },
  );
}

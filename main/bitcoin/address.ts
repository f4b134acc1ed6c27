import { bech32, bech32m } from '@scure/base';
import { Address } from '@scure/btc-signer/payment.js';
import { must, QuorateError } from '../../shared/errors';
import { NETWORK_FACTS, NETWORKS, type Network } from '../../shared/networks';
import { refuseSecrets } from './keys/secrets';

export type ScriptKind = 'p2pkh' | 'p2sh' | 'p2wpkh' | 'p2wsh' | 'p2tr' | 'anchor' | 'future-segwit' | 'data' | 'other';

export interface DecodedAddress {
  script: Uint8Array;
  kind: ScriptKind;
  /** Every network that spells addresses this way. */
  networks: Network[];
}

const OP_1 = 0x51;
const OP_16 = 0x60;
const OP_RETURN = 0x6a;
const OP_DUP = 0x76;
const OP_EQUAL = 0x87;
const OP_EQUALVERIFY = 0x88;
const OP_HASH160 = 0xa9;
const OP_CHECKSIG = 0xac;
const MAX_ADDRESS_LENGTH = 90;

const coders = new Map(NETWORKS.map((network) => [network, Address(NETWORK_FACTS[network].address)]));

export function scriptKind(script: Uint8Array): ScriptKind {
  const { length } = script;
  const first = script[0] ?? -1;
  if (first === OP_RETURN) return 'data';
  if (length === 23 && first === OP_HASH160 && script[1] === 20 && script[22] === OP_EQUAL) return 'p2sh';
  if (length === 25 && first === OP_DUP && script[1] === OP_HASH160 && script[2] === 20) {
    return script[23] === OP_EQUALVERIFY && script[24] === OP_CHECKSIG ? 'p2pkh' : 'other';
  }
  if (length < 4 || length > 42 || script[1] !== length - 2) return 'other';
  if (first === 0 && length === 22) return 'p2wpkh';
  if (first === 0 && length === 34) return 'p2wsh';
  if (first === OP_1 && length === 34) return 'p2tr';
  if (first === OP_1 && length === 4 && script[2] === 0x4e && script[3] === 0x73) return 'anchor';
  return first >= OP_1 && first <= OP_16 ? 'future-segwit' : 'other';
}

/** Null for a script that has no address. */
export function scriptToAddress(script: Uint8Array, network: Network): string | null {
  const coder = must(coders.get(network));
  switch (scriptKind(script)) {
    case 'p2pkh':
      return coder.encode({ type: 'pkh', hash: script.slice(3, 23) });
    case 'p2sh':
      return coder.encode({ type: 'sh', hash: script.slice(2, 22) });
    case 'p2wpkh':
    case 'p2wsh':
    case 'p2tr':
    case 'anchor':
    case 'future-segwit':
      return segwitAddress(script, network);
    default:
      return null;
  }
}

function segwitAddress(script: Uint8Array, network: Network): string {
  const version = script[0] ? script[0] - OP_1 + 1 : 0;
  const coder = version === 0 ? bech32 : bech32m;
  return coder.encode(NETWORK_FACTS[network].address.bech32, [version, ...coder.toWords(script.subarray(2))]);
}

/** Read here because @scure/btc-signer refuses the future versions that BIP-350 tells senders to accept. */
function segwitScript(address: string, network: Network): Uint8Array | null {
  const original = bech32.decodeUnsafe(address);
  const decoded = original || bech32m.decodeUnsafe(address);
  if (!decoded || decoded.prefix !== NETWORK_FACTS[network].address.bech32) return null;
  const [version, ...words] = decoded.words;
  const program = bech32.fromWordsUnsafe(words);
  if (version === undefined || version > 16 || !program || (version === 0) !== Boolean(original)) return null;
  const script = Uint8Array.of(version === 0 ? 0 : OP_1 + version - 1, program.length, ...program);
  return scriptKind(script) === 'other' ? null : script;
}

function base58Script(address: string, network: Network): Uint8Array | null {
  try {
    const decoded = must(coders.get(network)).decode(address);
    if (decoded?.type === 'sh') return Uint8Array.of(OP_HASH160, 20, ...decoded.hash, OP_EQUAL);
    if (decoded?.type !== 'pkh') return null;
    return Uint8Array.of(OP_DUP, OP_HASH160, 20, ...decoded.hash, OP_EQUALVERIFY, OP_CHECKSIG);
  } catch {
    return null;
  }
}

function scriptOn(address: string, network: Network): Uint8Array | null {
  if (address.length > MAX_ADDRESS_LENGTH) return null;
  return /^(bc|tb|bcrt)1/i.test(address) ? segwitScript(address, network) : base58Script(address, network);
}

function badAddress(text: string): QuorateError {
  refuseSecrets(text);
  // Only what is shaped like an address is quoted, since anything else may be a mistyped secret.
  const quotable = /^((bc|tb|bcrt)1[a-z0-9]{1,87}|[123mn][a-z0-9]{1,35})$/i.test(text);
  return new QuorateError(
    'bad-address',
    quotable
      ? `${text} is not a valid Bitcoin address: a character is wrong or missing. Copy it again from its source.`
      : 'That is not a Bitcoin address. Copy it again from its source.',
  );
}

export function decodeAddress(address: string): DecodedAddress {
  const readings = NETWORKS.map((network) => scriptOn(address, network));
  const script = readings.find((reading) => reading !== null);
  if (!script) throw badAddress(address);
  return { script, kind: scriptKind(script), networks: NETWORKS.filter((_, at) => readings[at]) };
}

export function addressToScript(address: string, network: Network): Uint8Array {
  const script = scriptOn(address, network);
  if (script) return script;
  const { networks } = decodeAddress(address);
  const theirs = networks.length > 1 ? `a test network (${networks.join(', ')})` : must(networks[0]);
  throw new QuorateError(
    'wrong-network',
    `${address} is an address for ${theirs}, but this wallet is on ${network}. Ask for a ${network} address.`,
    { details: { expected: network, found: networks } },
  );
}

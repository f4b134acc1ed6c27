import { QuorateError } from '../../../shared/errors';
import { MAX_NAME_LENGTH } from '../../../shared/limits';
import type { Network } from '../../../shared/networks';
import { plainText } from '../../../shared/text';
import { count } from '../../../shared/words';
import { decodeXpub } from '../../bitcoin/keys/xpub';
import type { Content } from '../content';
import { holdsWrappedKey } from '../keys/text';
import { readLabels } from '../labels';
import { EXTENDED_KEY, readSource, type Source } from '../source';
import { unknownFormat } from '../unknown';
import { bip138Reader } from './bip138';
import { bip388Reader } from './bip388';
import { bsmsReader } from './bsms';
import { caravanReader } from './caravan';
import { coldcardReader } from './coldcard';
import { coreReader } from './core';
import { descriptorReader } from './descriptor';
import { electrumReader } from './electrum';
import { type Extras, extrasOf } from './extras';
import { badWalletFile, severalWallets, type WalletFile, type WalletReader } from './file';
import { lianaReader } from './liana';
import { isSealed, openSealed } from './sealed';
import { sparrowReader } from './sparrow';
import { addWalletReader, specterReader } from './specter';

export type { WalletFile } from './file';

const JSON_READERS = [
  lianaReader,
  caravanReader,
  electrumReader,
  sparrowReader,
  bip388Reader,
  bip138Reader,
  coreReader,
  specterReader,
];
const TEXT_READERS = [bsmsReader, addWalletReader, coldcardReader, descriptorReader];

function readerFor(source: Source): WalletReader | undefined {
  if (source.json === undefined && holdsWrappedKey(source.text)) return undefined;
  return (source.json === undefined ? TEXT_READERS : JSON_READERS).find((reader) => reader.recognises(source));
}

export function isWalletFile(source: Source): boolean {
  return readerFor(source) !== undefined;
}

function nameFrom(name: string | null | undefined): string | null {
  return plainText((name ?? '').trim().slice(0, MAX_NAME_LENGTH)).trim() || null;
}

/** With no network, the wallet takes its keys' own: mainnet or testnet. */
export function walletFrom(source: Source, network?: Network): WalletFile & Extras {
  const reader = readerFor(source);
  if (!reader && EXTENDED_KEY.test(source.text)) {
    throw new QuorateError(
      'not-a-wallet',
      "This holds keys but no wallet. Use a cosigner's key when you set up a new wallet, or open the wallet's descriptor.",
    );
  }
  if (!reader) throw unknownFormat(source, 'a wallet file');
  const { cosigners = [], findings = [], birthday = null, ...file } = reader.read(source, network);
  return {
    format: file.format,
    wallet: file.wallet,
    name: nameFrom(file.name),
    cosigners: cosigners.map((cosigner) => ({ ...cosigner, name: nameFrom(cosigner.name) })),
    birthday,
    nextIndex: file.nextIndex ?? { receive: 0, change: 0 },
    findings,
    ...extrasOf(source, cosigners.length),
  };
}

const LABELS_BIP = 329;
const MAX_TRIED_KEYS = 100;

/** Every xpub in the file is tried, so that it does not matter which of a device's accounts the wallet used. */
function publicKeysIn(keyFile: Content): Uint8Array[] {
  const source = readSource(keyFile);
  const xpubs = [...new Set(source.text.match(/[xtyzuvYZUV]pub[1-9A-HJ-NP-Za-km-z]{107}/g))];
  if (xpubs.length === 0) throw unknownFormat(source, "a cosigner's key");
  return xpubs.slice(0, MAX_TRIED_KEYS).map((xpub) => decodeXpub(xpub).publicKey);
}

function sealedWallet(content: Content, network: Network | undefined, key: Content | undefined): WalletFile & Extras {
  const { format, items } = openSealed(content, key === undefined ? [] : publicKeysIn(key));
  const labelFiles = items.filter(({ bip }) => bip === LABELS_BIP);
  const [source, ...more] = items
    .filter(({ bip }) => bip !== LABELS_BIP && (bip !== null || items.length === 1))
    .map(({ bytes }) => readSource(bytes))
    .filter(isWalletFile);
  if (!source) throw badWalletFile('This backup opens, but holds no wallet.');
  const file = walletFrom(source, network);
  if (more.some((other) => walletFrom(other, network).wallet.id !== file.wallet.id)) throw severalWallets();
  const unread = items.length - labelFiles.length - more.length - 1;
  return {
    ...file,
    format,
    labels: [...file.labels, ...labelFiles.flatMap(({ bytes }) => [...readLabels(bytes).records])],
    left: unread > 0 ? [...file.left, `${count(unread, 'other item')} in the backup`] : file.left,
  };
}

/** `key` is a file with a cosigner's xpub, for a backup that is encrypted to one. */
export function readWalletFile(content: Content, network?: Network, key?: Content): WalletFile & Extras {
  return isSealed(content) ? sealedWallet(content, network, key) : walletFrom(readSource(content), network);
}

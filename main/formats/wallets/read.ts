import { QuorateError } from '../../../shared/errors';
import { MAX_NAME_LENGTH } from '../../../shared/limits';
import type { Network } from '../../../shared/networks';
import { plainText } from '../../../shared/text';
import type { Content } from '../content';
import { holdsWrappedKey } from '../keys/text';
import { EXTENDED_KEY, readSource, type Source } from '../source';
import { unknownFormat } from '../unknown';
import { bip388Reader } from './bip388';
import { bsmsReader } from './bsms';
import { caravanReader } from './caravan';
import { coldcardReader } from './coldcard';
import { coreReader } from './core';
import { descriptorReader } from './descriptor';
import { electrumReader } from './electrum';
import type { WalletFile, WalletReader } from './file';
import { lianaReader } from './liana';
import { sparrowReader } from './sparrow';
import { addWalletReader, specterReader } from './specter';

export type { WalletFile } from './file';

const JSON_READERS = [
  lianaReader,
  caravanReader,
  electrumReader,
  sparrowReader,
  bip388Reader,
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
export function walletFrom(source: Source, network?: Network): WalletFile {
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
  };
}

export function readWalletFile(content: Content, network?: Network): WalletFile {
  return walletFrom(readSource(content), network);
}

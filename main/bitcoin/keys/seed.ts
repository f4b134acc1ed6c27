import { randomBytes } from 'node:crypto';
import { HDKey } from '@scure/bip32';
import { entropyToMnemonic, mnemonicToSeedSync, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import type { AccountKey } from '../../../shared/policy';
import { formatPath, parsePath } from './path';

const MAIN_VERSIONS = { private: 0x0488ade4, public: 0x0488b21e };
const TEST_VERSIONS = { private: 0x04358394, public: 0x043587cf };
const WORD_COUNTS = [12, 15, 18, 21, 24];

/** Twenty-four words, from the system's random source. */
export function newWords(): string {
  return entropyToMnemonic(new Uint8Array(randomBytes(32)), wordlist);
}

function badWords(reason: string): QuorateError {
  return new QuorateError('bad-seed-words', `${reason} Check them against your backup.`);
}

/** Takes words in any case, spacing or numbering. A refusal gives a word's position, never the word. */
export function checkWords(text: string): string {
  const words =
    text
      .normalize('NFKD')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? [];
  if (!WORD_COUNTS.includes(words.length)) {
    throw badWords(`A seed has 12, 15, 18, 21 or 24 words, and this has ${words.length}.`);
  }
  const unknown = words.findIndex((word) => !wordlist.includes(word));
  if (unknown >= 0) throw badWords(`Word ${unknown + 1} is not in BIP-39's English list.`);
  const phrase = words.join(' ');
  if (!validateMnemonic(phrase, wordlist)) throw badWords("The words' checksum fails: one is wrong or out of order.");
  return phrase;
}

export function seedOf(words: string, passphrase: string): Uint8Array {
  return mnemonicToSeedSync(checkWords(words), passphrase);
}

export function masterOfSeed(seed: Uint8Array, network: Network): HDKey {
  return HDKey.fromMasterSeed(seed, network === 'mainnet' ? MAIN_VERSIONS : TEST_VERSIONS);
}

export function accountKeyOf(master: HDKey, path: string): AccountKey {
  const steps = parsePath(path);
  return {
    fingerprint: master.fingerprint.toString(16).padStart(8, '0'),
    path: formatPath(steps),
    xpub: steps.reduce((key, step) => key.deriveChild(step), master).publicExtendedKey,
  };
}

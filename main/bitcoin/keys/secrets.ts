import { createBase58check } from '@scure/base';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { QuorateError } from '../../../shared/errors';
import { sha256 } from '../hash';

export const base58check = createBase58check((bytes: Uint8Array) => sha256(bytes));

const EXTENDED_PRIVATE_KEY = /(?<![0-9A-Za-z])[xtyzuvYZUV]prv[0-9A-Za-z]{20}/;
const WIF_SHAPE = /(?<![0-9A-Za-z])[59KLc][1-9A-HJ-NP-Za-km-z]{50,51}(?![0-9A-Za-z])/g;
/** SeedQR: four digits for each of 12 or 24 words. */
const SEED_DIGITS = /^(\d{48}){1,2}$/;
const FEWEST_SEED_WORDS = 12;

let seedWords: Set<string> | undefined;

/** The checksum tells a key from one line of a wrapped xpub. */
function isWif(text: string): boolean {
  try {
    return base58check.decode(text).length <= 34;
  } catch {
    return false;
  }
}

function holdsPrivateKey(text: string): boolean {
  if (EXTENDED_PRIVATE_KEY.test(text)) return true;
  for (const [candidate] of text.matchAll(WIF_SHAPE)) if (isWif(candidate)) return true;
  return false;
}

/** Prose never has twelve words of the list in a row, as it lacks "the", "of" and "and". Numbering is skipped. */
function holdsSeedWords(text: string): boolean {
  seedWords ??= new Set(wordlist);
  let run = 0;
  for (const [token] of text.matchAll(/[A-Za-z]+|(?<!\d)[:=]/g)) {
    run = token.length <= 8 && seedWords.has(token.toLowerCase()) ? run + 1 : 0;
    if (run === FEWEST_SEED_WORDS) return true;
  }
  return SEED_DIGITS.test(text.trim());
}

export function privateKeyRefusal(): QuorateError {
  return new QuorateError(
    'private-key',
    'That holds a private key, which should never leave its signer. Nothing was kept. Export the public key (xpub) instead.',
  );
}

/** Runs before any parser whose message might quote its input. */
export function refuseSecrets(text: string): void {
  if (holdsPrivateKey(text)) throw privateKeyRefusal();
  if (holdsSeedWords(text)) {
    throw new QuorateError(
      'seed-words',
      'Those look like seed words, which are a private key and should never leave their signer. Nothing was kept. ' +
        'Export the public key (xpub) instead, or restore them as a software key.',
    );
  }
}

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { readRecipients } from '../../../main/formats/csv/recipients';
import { readKeyFile } from '../../../main/formats/keys/read';
import { readLabels } from '../../../main/formats/labels';
import { unwrapTransaction } from '../../../main/formats/transactions';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { writeWalletFile } from '../../../main/formats/wallets/write';
import { inspect } from '../../../main/services/files/inspect';
import { WALLET_FORMATS } from '../../../shared/api/files';
import { QuorateError } from '../../../shared/errors';
import { keyExpression } from '../../../shared/policy';
import { FUZZ_SCALE } from '../../support/fuzz';
import { makeQuorum } from '../../support/quorum';
import { exportOf, KEYS, textOf, walletOf } from './samples';

const runs = (count) => ({ seed: 129, numRuns: count * FUZZ_SCALE });
const wallet = walletOf();
const address = wallet.addressAt({ branch: 'receive', index: 0 });
const psbt = Buffer.from(serializePsbt(makeQuorum().payment()));
const WALLETS = WALLET_FORMATS.map((format) => textOf(writeWalletFile(exportOf(wallet), format)));
const SEEDS = [
  ...WALLETS,
  JSON.stringify({ accounts: [{ descriptor: wallet.descriptor, keys: { a: { alias: 'a' } }, receive_index: 1 }] }),
  JSON.stringify({ xfp: KEYS[0].fingerprint, bip48_2: { deriv: KEYS[0].path, xpub: KEYS[0].xpub } }),
  `addwallet Vault&${wallet.descriptor}`,
  `wsh(cosigner(${keyExpression(KEYS[0])}))`,
  `BSMS 1.0\n00\n${keyExpression(KEYS[0])}\nKey\n${Buffer.alloc(65, 31).toString('base64')}`,
  `address,amount (BTC),label\n${address},0.5,"a ""b"""\nTotal,0.5`,
  `{"type":"addr","ref":"${address}","label":"a","spendable":true}\n`,
  `bitcoin:${address}?amount=1&label=a%20b`,
  psbt.toString('base64'),
  psbt.toString('hex'),
];
const READERS = [
  (content) => inspect(content, { count: 1 }, { signal: new AbortController().signal }),
  readWalletFile,
  readKeyFile,
  unwrapTransaction,
  (content) => [...readLabels(content).records],
  (content) => [...readRecipients(content, { network: 'regtest' }).results],
];

const piece = fc.oneof(
  fc.constantFrom(
    ...'\n\r\t "\'(),;:#[]{}<>/*\\=0\0\xff\xfe',
    '',
    'null',
    '1e999',
    '-1',
    '"__proto__":',
    'wsh(',
    'Policy: ',
    'ur:bytes/',
  ),
  fc.string({ maxLength: 6 }),
);
const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 2, 9, 120), piece), { minLength: 1, maxLength: 3 });
const damage = (text, changes) =>
  changes.reduce(
    (now, [at, cut, added]) => now.slice(0, at % (now.length + 1)) + added + now.slice((at % (now.length + 1)) + cut),
    text,
  );

/** The same JSON with one value, however deep, replaced. */
function replaced(json, turn, value) {
  let seen = 0;
  return JSON.stringify(JSON.parse(json), (_, old) => (seen++ === turn ? value : old));
}

async function expectValueOrCode(content) {
  for (const read of READERS) {
    try {
      await read(content);
    } catch (error) {
      expect(error).toBeInstanceOf(QuorateError);
    }
  }
}

describe('every reader gives a value or a coded error', () => {
  it('for any bytes', async () => {
    const start = fc.constantFrom('', 'fffe', 'feff', 'fffe0000', '70736274ff', '02000000', '7b22');
    const check = (hex, bytes) => expectValueOrCode(Buffer.concat([Buffer.from(hex, 'hex'), bytes]));
    await fc.assert(fc.asyncProperty(start, fc.uint8Array({ maxLength: 200, size: 'max' }), check), runs(100));
  });

  it('for damaged files', async () => {
    const check = (seed, changes) => expectValueOrCode(Buffer.from(damage(seed, changes), 'latin1'));
    await fc.assert(fc.asyncProperty(fc.constantFrom(...SEEDS), edits, check), runs(250));
  });

  it('for JSON with a value of the wrong kind', async () => {
    const seeds = fc.constantFrom(...SEEDS.filter((seed) => /^[[{]/.test(seed)));
    const check = (seed, turn, value) => expectValueOrCode(Buffer.from(replaced(seed, turn, value)));
    await fc.assert(fc.asyncProperty(seeds, fc.nat(25), fc.jsonValue({ maxDepth: 2 }), check), runs(100));
  });
});

it('never reads a damaged BSMS record as another wallet', () => {
  const check = (changes) => {
    try {
      expect(readWalletFile(damage(WALLETS[1], changes), 'regtest').wallet.id).toBe(wallet.id);
    } catch (error) {
      if (!(error instanceof QuorateError)) throw error;
    }
  };
  fc.assert(fc.property(edits, check), runs(100));
});

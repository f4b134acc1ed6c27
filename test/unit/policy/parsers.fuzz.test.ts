import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeAddress } from '../../../main/bitcoin/address';
import { fromWalletPolicy } from '../../../main/bitcoin/descriptor/bip388';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { joinDescriptors, parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { parseAccountKey } from '../../../main/bitcoin/keys/account';
import { parsePath } from '../../../main/bitcoin/keys/path';
import { checkWords } from '../../../main/bitcoin/keys/seed';
import { parseSince } from '../../../main/services/wallets/birthday';
import { describeWhen } from '../../../shared/policy-words';
import { FUZZ_SCALE } from '../../support/fuzz';
import { testKey, withTestKeys } from '../../support/keys';
import { randomPolicy } from '../../support/random-policies';
import { valueOrCodedError } from '../../support/refusals';

const runs = (count) => ({ seed: 380, numRuns: count * FUZZ_SCALE });
const PIECES = [
  ..."(){},/*<>;[]#:h'01 @\u0000\u202e",
  '/**',
  '/0',
  '<0;1>',
  '2147483648',
  '-1',
  'v:',
  'musig(',
  'tr(',
  '@0',
];
const edit = fc.tuple(
  fc.nat(),
  fc.nat(3),
  fc.oneof(fc.constantFrom('', ...PIECES), fc.string({ unit: 'binary', maxLength: 2 })),
);

const mutated = (texts) =>
  fc.tuple(texts, fc.array(edit, { maxLength: 3 })).map(([original, edits]) =>
    edits.reduce((text, [place, removed, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + removed);
    }, original),
  );

/** Templates are changed before their keys go in, since a change inside an xpub only ever fails its checksum. */
const withKeys = (template) => withTestKeys(template.replace(/@(\d+)/g, (_, number) => `@${number % 24}`));
const branched = randomPolicy.map((template) => template.replace(/@\d+/g, '$&/<0;1>/*'));

it('reads any descriptor to a coded error, or to a wallet that reads back the same', () => {
  const property = fc.property(fc.oneof(mutated(branched).map(withKeys), mutated(branched.map(withKeys))), (text) => {
    const wallet = valueOrCodedError(() => parseDescriptor(text));
    if (!wallet) return;
    walletFindings(wallet);
    wallet.paths.map(describeWhen);
    const again = parseDescriptor(wallet.descriptor);
    const place = { branch: 'change', index: 3 };
    expect([again.descriptor, again.id, again.addressAt(place)]).toEqual([
      wallet.descriptor,
      wallet.id,
      wallet.addressAt(place),
    ]);
  });
  fc.assert(property, runs(700));
});

it('reads any BIP-388 policy, and any pair of branches, to a wallet or a coded error', () => {
  const policies = fc.property(mutated(branched), (template) => {
    const keys = [...new Set(template.match(/@\d+/g))].map((_, at) => testKey(at).text);
    valueOrCodedError(() => fromWalletPolicy({ template, keys }));
  });
  fc.assert(policies, runs(200));
  const branch = (step) => mutated(fc.constant(`wsh(sortedmulti(1,@0/${step}/*,@1/7/${step}/*))`)).map(withKeys);
  const pairs = fc.property(branch(0), branch(1), (receive, change) => {
    valueOrCodedError(() => joinDescriptors(receive, change));
  });
  fc.assert(pairs, runs(300));
});

const firstAddress = (template) => parseDescriptor(withTestKeys(template)).addressAt({ branch: 'receive', index: 0 });

it.each([
  ['an address', decodeAddress, ['sh(multi(1,@0))', 'wsh(pk(@0))', 'tr(@0)'].map(firstAddress)],
  ['a key', parseAccountKey, [testKey(0).text]],
  ['a path', parsePath, ["m/48'/1h/0"]],
  ['seed words', checkWords, ['zebra '.repeat(12)]],
  ['a birthday', parseSince, ['2024-02-29', '2024-02-29T23:59:59+02:00', '840000']],
])('reads %s to a value or a coded error', (_, parse, samples) => {
  const property = fc.property(
    fc.oneof(mutated(fc.constantFrom(...samples)), fc.string({ unit: 'binary' })),
    (text) => {
      valueOrCodedError(() => parse(text));
    },
  );
  fc.assert(property, runs(300));
});

import { describe, expect, it } from 'vitest';
import { fromWalletPolicy, toWalletPolicy } from '../../../main/bitcoin/descriptor/bip388';
import { stripChecksum } from '../../../main/bitcoin/descriptor/checksum';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { joinDescriptors, parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { toHex } from '../../../main/bitcoin/hash';
import { unspendableXpub } from '../../../main/bitcoin/keys/unspendable';
import { decodeXpub, encodeXpub } from '../../../main/bitcoin/keys/xpub';
import { describeWhen, describeWho } from '../../../shared/policy-words';
import { testKey, withTestKeys } from '../../support/keys';
import { refusalOf } from '../../support/refusals';

const walletOf = (template, network) => parseDescriptor(withTestKeys(template), network);
const refusal = (template, network) => refusalOf(() => walletOf(template, network));
const keys = (count, spell = (key) => key) => Array.from({ length: count }, (_, at) => spell(`@${at}`, at)).join(',');
const inWords = (template) =>
  walletOf(template).paths.map((path) => `${describeWho(path, [...'ABCDE'])}: ${describeWhen(path)}`);
const first = testKey(0);
const respelled = (changes) => encodeXpub({ ...decodeXpub(first.xpub), ...changes });
const NOBODY = unspendableXpub([first.xpub], false);

describe('reading a descriptor', () => {
  const canonical = walletOf('wsh(sortedmulti(2,@0,@1))');

  it.each([
    ['/**', withTestKeys('wsh(sortedmulti(2,@0/**,@1/**))')],
    ['the receiving branch alone', canonical.branchDescriptor('receive')],
    ['no branches', `wsh(sortedmulti(2,${first.text},${testKey(1).text}))`],
    ['apostrophes', withTestKeys('wsh(sortedmulti(2,@0,@1))').replaceAll('/48h/', "/48'/")],
    ['a Vpub', stripChecksum(canonical.descriptor).replace(first.xpub, encodeXpub(decodeXpub(first.xpub), 'p2wsh'))],
  ])('takes %s', (_, text) => {
    expect(parseDescriptor(text).descriptor).toBe(canonical.descriptor);
  });

  it('keeps multi and its key order (S2)', () => {
    const wallet = walletOf('wsh(multi(2,@1,@0))');
    expect(stripChecksum(wallet.descriptor)).toBe(withTestKeys('wsh(multi(2,@1,@0))'));
    expect(wallet.multisig).toEqual({ threshold: 2, sorted: false });
  });

  it('joins two branches whose sorted keys are in another order, and no others', () => {
    const join = (name, change) =>
      joinDescriptors(withTestKeys(`wsh(${name}(2,@0/0/*,@1/0/*))`), withTestKeys(`wsh(${name}(${change}))`));
    expect(join('sortedmulti', '2,@1/1/*,@0/1/*').descriptor).toBe(canonical.descriptor);
    for (const change of ['2,@1/1/*,@0/1/*', '1,@0/1/*,@1/1/*', '2,@0/1/*,@2/1/*', '2,@0/0/*,@1/0/*']) {
      expect(refusalOf(() => join('multi', change)).code).toBe('descriptor-mismatch');
    }
  });

  it('gives a key with no origin its own fingerprint in PSBTs (S4)', () => {
    const [derived] = walletOf(`wsh(multi(1,${first.xpub}/<0;1>/*,@1))`).outputAt({ branch: 'change', index: 7 }).keys;
    expect(derived).toMatchObject({
      fingerprint: first.account.fingerprint.toString(16).padStart(8, '0'),
      path: [1, 7],
    });
  });

  it("takes BIP-341's bare unspendable key as no key path", () => {
    const wallet = walletOf(`tr(${toHex(decodeXpub(NOBODY).publicKey.slice(1))},multi_a(2,@0,@1))`);
    expect(wallet.paths).toMatchObject([{ keyPath: false, groups: [{ threshold: 2, keyIndexes: [1, 2] }] }]);
    expect(parseDescriptor(wallet.descriptor).descriptor).toBe(wallet.descriptor);
    expect(refusalOf(() => toWalletPolicy(wallet)).code).toBe('unsupported-format');
  });
});

describe('refusals', () => {
  it.each([
    ['twice', '@0'],
    ['on other branches', '@0/<2;3>/*'],
    ['under another fingerprint', `[deadbeef/1h]${first.xpub}/<0;1>/*`],
    ['with other metadata', `${respelled({ depth: 1, childNumber: 9 })}/<0;1>/*`],
    ['with another chain code', `${respelled({ chainCode: new Uint8Array(32) })}/<0;1>/*`],
    ['as its own child', `${first.account.deriveChild(0).publicExtendedKey}/*`],
  ])('refuses one key in a quorum %s (S1)', (_, again) => {
    expect(refusal(`wsh(sortedmulti(2,@0,@1,${again}))`).code).toBe('duplicate-key');
    expect(refusal(`wsh(thresh(2,pk(@0),s:pk(@1),s:pk(${again})))`).code).toBe('duplicate-key');
  });

  it.each([
    [`wsh(and_v(v:pk(@0),sha256(${'ab'.repeat(32)})))`, 'unsupported-descriptor', /hash lock/],
    ['wsh(pk(musig(@0,@1)))', 'bad-descriptor', /musig/],
    ['wpkh(@0)', 'unsupported-descriptor', /single-key/],
    ['wsh(multi(1,@0/1/*,@1/1/*))', 'unsupported-descriptor', /where change goes/],
    ['wsh(multi(1,@0/0/5,@1/0/5))', 'unsupported-descriptor', /one address/],
    ['wsh(multi(1,@0/0h/*,@1/0/*))', 'unsupported-descriptor', /hardened/],
    [`wsh(multi(2,@0,${NOBODY}/<0;1>/*))`, 'unsupported-descriptor', /nobody holds/],
    [`wsh(pk(@0${'/0'.repeat(200)}/*))`, 'unsupported-descriptor', /derivation steps/],
    [`tr(@0,thresh(12001,pk(@1)${',al:1'.repeat(12_000)}))`, 'unsupported-descriptor', /600 parts/],
    ['wsh(or_d(pk(@0),older(10)))', 'unsafe-policy', /no signature/],
    ['wsh(and_v(v:pk(@0),or_i(older(1),older(2))))', 'unsafe-policy', /malleable/],
    ['wsh(and_v(v:pk(@0),and_v(v:after(1),after(500000001))))', 'unsafe-policy', /mixes/],
    ['wsh(and_v(v:pk(@0),older(65536)))', 'unsafe-policy', /sooner than it says/],
    ['wsh(and_v(v:pk(@0),0))', 'unsafe-policy', /never/],
    [`wsh(and_v(v${'n'.repeat(150)}:pk(@0),${'n'.repeat(60)}:pk(@1)))`, 'unsafe-policy', /opcodes/],
    [`tr(${NOBODY}/<0;1>/*)`, 'unsafe-policy', /nobody holds/],
    ['wsh(multi(3,@0,@1))', 'bad-threshold', /3 of 2/],
    [`sh(multi(2,${keys(16)}))`, 'too-many-keys', /at most 15/],
    [`wsh(multi(2,${keys(21)}))`, 'too-many-keys', /at most 20/],
    ['wsh(and_v(v:sortedmulti(1,@0,@1),older(1)))', 'bad-descriptor', /sortedmulti/],
    [`wsh(multi(1,@0,${testKey(1, { network: 'mainnet' }).text}/<0;1>/*))`, 'mixed-networks', /mainnet.*test/],
    [`sh(multi(1,@1,${encodeXpub(decodeXpub(first.xpub), 'p2wsh')}/<0;1>/*))`, 'script-type-mismatch', /P2WSH.*P2SH/],
    [`wsh(multi(1,@1,${first.account.privateExtendedKey}/<0;1>/*))#qqqqqqqq`, 'private-key', /^(?!.*tprv)/],
  ])('refuses case %# with its reason', (template, code, reason) => {
    expect(refusal(template)).toMatchObject({ code, message: expect.stringMatching(reason) });
  });

  it('names both networks (S7)', () => {
    expect(refusal('wsh(multi(1,@0,@1))', 'mainnet').message).toMatch(/test network.*on mainnet/);
  });

  it.each([
    ['over 64 KiB', `wsh(${'a'.repeat(65_536)})`],
    ['201 brackets deep', `${'wsh('.repeat(201)}0${')'.repeat(201)}`],
    ['30,000 braces deep', `tr(@0,${'{'.repeat(30_000)}`],
    ['30,000 wrappers deep', `wsh(${'n'.repeat(30_000)}:pk(@0))`],
  ])('refuses a descriptor %s as too large', (_, template) => {
    expect(refusal(template).code).toBe('too-large');
  });

  it('refuses a policy with too many ways to list', () => {
    const parts = keys(24, (key, at) => `${at ? 'a' : ''}j:and_v(v:pk(${key}),n:older(${at + 1}))`);
    expect(refusal(`tr(@24,thresh(12,${parts}))`).message).toContain('more than 500');
  });

  it('refuses a BIP-388 key that would rewrite its template', () => {
    const policy = { template: 'wsh(multi(1,@0/**))', keys: [withTestKeys('@1,') + first.text] };
    expect(refusalOf(() => fromWalletPolicy(policy)).code).toBe('bad-policy');
  });
});

describe('spending paths', () => {
  it('keeps an 8-of-15 as one path, however it is written', () => {
    const singles = keys(15, (key, at) => `${at ? 's:' : ''}pk(${key})`);
    const thresholds = (template) =>
      walletOf(template).paths.map(({ groups }) => groups.map((group) => group.threshold));
    expect(thresholds(`wsh(multi(8,${keys(15)}))`)).toEqual([[8]]);
    expect(thresholds(`wsh(thresh(8,${singles}))`)).toEqual([[8]]);
    expect(thresholds(`wsh(thresh(8,${singles},sln:older(9)))`)).toEqual([[8], [7]]);
  });

  it('lists them in the order that they open, in plain words', () => {
    expect(inWords('wsh(or_i(and_v(v:pkh(@0/<2;3>/*),older(52560)),multi(2,@0,@1,@2)))')).toEqual([
      'Any 2 of A, B and C: At any time',
      'A alone: Once a coin has not moved for about 1 year (52,560 blocks)',
    ]);
    expect(
      inWords(
        'tr(@0,{and_v(v:pk(@1),after(1900000000)),{and_v(v:pk(@2),after(900000)),and_v(v:pk(@3),older(4199367))}})',
      ),
    ).toEqual([
      'A alone: At any time',
      'D alone: Once a coin has not moved for about 30 days',
      'C alone: After block 900,000',
      'B alone: After 2030-03-17 17:46 UTC',
    ]);
    expect(inWords('wsh(and_v(v:pk(@0),and_v(v:pk(@1),or_b(pk(@2),s:pk(@3)))))')).toEqual([
      'A and B, with any 1 of C and D: At any time',
    ]);
  });

  it('gives a witness exactly what it needs when everyone has signed (C4)', () => {
    const signaturesIn = (template) => {
      const wallet = walletOf(template);
      const { witness } = wallet.satisfy(wallet.outputAt({ branch: 'receive', index: 0 }), 0, () => new Uint8Array(64));
      return witness.filter((item) => item.length === 64).length;
    };
    expect(signaturesIn('wsh(sortedmulti(2,@0,@1,@2))')).toBe(2);
    expect(signaturesIn('wsh(thresh(2,pk(@0),s:pk(@1),a:pkh(@2)))')).toBe(2);
    expect(signaturesIn(`tr(${NOBODY}/<0;1>/*,multi_a(2,@0,@1,@2))`)).toBe(2);
  });
});

describe('the short id', () => {
  const idOf = (template) => walletOf(template).id;

  it('ignores origins, xpub metadata and the order of sorted keys', () => {
    const id = idOf('wsh(sortedmulti(2,@0,@1))');
    expect(id).toMatch(/^\w{4}(-\w{4}){3}$/);
    expect(idOf(`wsh(sortedmulti(2,@1,[deadbeef]${respelled({ depth: 0 })}/<0;1>/*))`)).toBe(id);
  });

  it('changes with anything that changes the addresses', () => {
    const scripts = [
      'sortedmulti(2,@0,@1)',
      'sortedmulti(1,@0,@1)',
      'multi(2,@0,@1)',
      'multi(2,@1,@0)',
      'multi(2,@0,@2)',
    ];
    const otherChainCode = `multi(2,${respelled({ chainCode: new Uint8Array(32) })}/<0;1>/*,@1)`;
    const templates = [...scripts, otherChainCode, 'multi(2,@0/<0;2>/*,@1)'].flatMap((one) => [
      `wsh(${one})`,
      `sh(${one})`,
    ]);
    expect(new Set(templates.map(idOf)).size).toBe(templates.length);
  });
});

describe('findings', () => {
  it.each([
    ['a sound wallet', 'wsh(sortedmulti(2,@0,@1,@2))', []],
    [
      'two accounts of one seed (S1)',
      `wsh(multi(2,@0,${testKey(0, { account: 1 }).text}/<0;1>/*))`,
      ['shared-fingerprint'],
    ],
    ['a zero fingerprint (S4)', `wsh(multi(2,@1,[00000000/48h]${first.xpub}/<0;1>/*))`, ['missing-fingerprint']],
    ['a path of the wrong depth', `wsh(multi(2,@1,[deadbeef/45h]${first.xpub}/<0;1>/*))`, ['path-depth']],
    ['a lone key', 'tr(@0)', ['single-key']],
    ['a key path past the quorum', 'tr(@0,multi_a(2,@1,@2))', ['key-path']],
    [
      "a stranger's key path",
      `tr(${first.xpub}/<0;1>/*,multi_a(2,@1,@2))`,
      ['unknown-key-path', 'missing-fingerprint'],
    ],
    ['a branch inside a leaf', 'tr(@0,or_i(pk(@1),pk(@2)))', ['restricted-script']],
  ])('for %s', (_, template, codes) => {
    expect(walletFindings(walletOf(template)).map(({ code }) => code)).toEqual(codes);
  });
});

import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { decodeXpub, encodeXpub } from '../../../main/bitcoin/keys/xpub';
import { parseSince } from '../../../main/services/wallets/birthday';
import { markCosigner, openWallet } from '../../../main/services/wallets/record';
import { keyExpression } from '../../../shared/policy';
import { codeOf, startApp } from '../../support/app';
import { testKey, withTestKeys } from '../../support/keys';
import { refusalOf } from '../../support/refusals';

let quorate;
beforeAll(async () => {
  quorate = await startApp();
});
afterAll(() => quorate.close());
afterEach(() => vi.useRealTimers());

const call = (method, input = {}) => quorate.call(method, input);
const design = (keys, threshold = 2) => ({
  cosigners: keys.map((key) => ({ key })),
  policy: { template: 'multisig', threshold },
});
const create = (name, ...numbers) =>
  call('wallet.create', { name, ...design(numbers.map((number) => testKey(number).text)) });
const fileOf = (template) => Buffer.from(withTestKeys(template));
const codesIn = ({ findings }) => findings.map(({ code }) => code);

describe('setting up', () => {
  it('stores what the preview showed, with each name on its own key', async () => {
    const stages = [
      { threshold: 2, cosigners: [2, 1] },
      { threshold: 1, cosigners: [0], delayBlocks: 26_280 },
    ];
    const cosigners = ['Heir', 'Home', 'Bank'].map((name, at) => ({ name, key: testKey(at).text }));
    const input = { scriptType: 'p2tr', cosigners, policy: { template: 'stages', stages } };
    const preview = await call('wallet.preview', input);
    expect(preview).toMatchObject({ noKeyPath: true, threshold: null, summary: '2 of 2, later 1 key', findings: [] });
    expect(preview.paths.map(({ who }) => who)).toEqual(['Bank and Home together', 'Heir alone']);
    expect(preview.paths[1]).toMatchObject({
      threshold: 1,
      olderBlocks: 26_280,
      fingerprints: [testKey(0).fingerprint],
    });
    await call('wallet.create', { name: 'Estate', ...input });
    expect(await call('wallet.get', { wallet: 'Estate' })).toMatchObject(preview);
  });

  const [a, b] = [testKey(0), testKey(1)];
  it.each([
    ['one key under two fingerprints (S1)', design([a.text, `[deadbeef/45h]${a.xpub}`]), 'duplicate-key'],
    [
      'a Upub in a P2WSH wallet (S3)',
      design([a.text, encodeXpub(decodeXpub(b.xpub), 'p2sh-p2wsh')]),
      'script-type-mismatch',
    ],
    ['a private key (S6)', design([a.text, b.account.privateExtendedKey]), 'private-key'],
    ['a mainnet key (S7)', design([a.text, testKey(1, { network: 'mainnet' }).text]), 'wrong-network'],
    ['3 of 2', design([a.text, b.text], 3), 'bad-threshold'],
    ['no keys', design([], 1), 'bad-threshold'],
    ['16 keys', design(Array.from({ length: 16 }, () => a.text)), 'too-many-keys'],
  ])('refuses %s, and stores nothing', async (_, input, code) => {
    expect(await codeOf(call('wallet.create', { name: 'Refused', ...input }))).toBe(code);
    expect(await codeOf(call('wallet.get', { wallet: 'Refused' }))).toBe('no-such-wallet');
  });

  it('keeps names apart', async () => {
    await create('Caf\u00e9', 0, 3);
    const other = await create('Other', 0, 4);
    expect(await codeOf(create('Cafe\u0301', 0, 5))).toBe('name-taken');
    expect(await codeOf(call('wallet.update', { wallet: other.id, name: 'Caf\u00e9' }))).toBe('name-taken');
    expect((await call('wallet.update', { wallet: other.id, name: 'Renamed' })).name).toBe('Renamed');
  });

  it('records who has confirmed the first address (S5), and asks for a check after six months', async () => {
    const { id } = await create('Checked', 0, 6);
    await call('wallet.updateCosigner', { wallet: id, keyIndex: 1, confirmed: true, device: 'coldcard' });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 200 * 86_400_000 });
    await quorate.app.store.write((writer) => markCosigner(writer, id, 0, 'checkedAt'));
    expect((await call('wallet.get', { wallet: id })).cosigners).toMatchObject([
      { confirmedAt: null, checkDue: false },
      { confirmedAt: expect.any(Number), device: 'coldcard', checkDue: true },
    ]);
  });
});

describe('importing', () => {
  it('warns of a missing fingerprint, and repairs it with the addresses unchanged (S4)', async () => {
    const { fingerprint, path, xpub } = testKey(7);
    const before = await call('wallet.import', { name: 'Repair', content: fileOf(`wsh(multi(2,@0,${xpub}/<0;1>/*))`) });
    expect(codesIn(before)).toEqual(['missing-fingerprint']);
    await call('wallet.update', { wallet: 'Repair', descriptorSaved: true });
    const after = await call('wallet.updateCosigner', { wallet: 'Repair', keyIndex: 1, origin: { fingerprint, path } });
    expect(after).toMatchObject({
      shortId: before.shortId,
      firstAddress: before.firstAddress,
      descriptorSavedAt: null,
    });
    expect(after.descriptor).toContain(withTestKeys('wsh(multi(2,@0,@7))'));
    expect(after.findings).toEqual([]);
  });

  it('scans the whole chain unless told where to start', async () => {
    const birthdayOf = async (name, since) => {
      await call('wallet.import', { name, since, content: fileOf('sh(multi(1,@0,@8))') });
      return (await openWallet(quorate.app, name)).record.birthday;
    };
    expect(await birthdayOf('Whole')).toBeNull();
    expect(await birthdayOf('Height', '840000')).toEqual({ height: 840_000 });
    expect(await birthdayOf('Date', '2024-04-20')).toEqual({ time: Date.parse('2024-04-20T00:00+14:00') / 1000 });
    for (const since of ['2023-02-30', '20/04/2024', '-1', '2999-01-01', '']) {
      expect(refusalOf(() => parseSince(since)).code).toBe('bad-since');
    }
  });

  it('warns of a second copy, which starts past the addresses already handed out', async () => {
    const { descriptor } = await create('Original', 0, 9);
    await call('wallet.receive', { wallet: 'Original' });
    expect(codesIn(await call('wallet.import', { name: 'Copy', content: Buffer.from(descriptor) }))).toEqual([
      'duplicate-wallet',
    ]);
    expect((await call('wallet.receive', { wallet: 'Copy' })).index).toBe(1);
    await call('wallet.delete', { wallet: 'Copy' });
    expect((await call('wallet.get', { wallet: 'Original' })).findings).toEqual([]);
  });
});

describe('receiving with no node', () => {
  it('never gives an address twice, even to two programs at once', async () => {
    const { id, firstAddress } = await create('Busy', 0, 10);
    await call('wallet.receive', { wallet: id, label: 'Rent' });
    const second = await startApp({ home: quorate.home });
    const asks = Array.from({ length: 20 }, (_, at) =>
      (at % 2 ? quorate : second).call('wallet.receive', { wallet: id }),
    );
    const given = await Promise.all(asks).finally(() => second.close());
    expect(new Set(given.map(({ address }) => address)).size).toBe(20);
    expect(await call('wallet.addresses', { wallet: id, offset: 19, limit: 5 })).toMatchObject({
      total: 21,
      addresses: [{ index: 1 }, { index: 0, address: firstAddress, label: 'Rent', used: false }],
    });
  });
});

describe('software keys', () => {
  it('restore from their words, which are given out only once', async () => {
    const { words, ...made } = await call('key.create', { name: 'Laptop', passphrase: 'extra' });
    expect(made.path).toBe('m/48h/1h/0h/2h');
    expect(await call('key.restore', { name: 'Again', words, passphrase: 'extra' })).toEqual({
      ...made,
      name: 'Again',
    });
    expect((await call('key.restore', { name: 'Plain', words })).fingerprint).not.toBe(made.fingerprint);
    expect((await call('key.list')).keys[0]).toEqual({ ...made, usedBy: [] });
    expect(await codeOf(call('key.create', { name: 'Laptop' }))).toBe('name-taken');
  });

  it('are matched by key and not by fingerprint, and are kept while a wallet uses them', async () => {
    const key = await call('key.create', { name: 'Desk', scriptType: 'p2tr' });
    const impostor = keyExpression({ ...key, xpub: testKey(11).xpub });
    const wallet = await call('wallet.create', {
      name: 'Hot',
      scriptType: 'p2tr',
      ...design([impostor, keyExpression(key)]),
    });
    expect(wallet.cosigners).toMatchObject([
      { softwareKey: null },
      { softwareKey: 'Desk', name: 'Desk', device: 'software' },
    ]);
    expect(await codeOf(call('key.delete', { name: 'Desk' }))).toBe('key-in-use');
    await call('key.delete', { name: 'Desk', force: true });
    expect((await call('wallet.get', { wallet: 'Hot' })).cosigners[1].softwareKey).toBeNull();
  });

  it('S4: are kept, too, while a wallet uses them with no origin', async () => {
    const { xpub } = await call('key.create', { name: 'Bare' });
    await call('wallet.create', { name: 'No origin', ...design([testKey(12).text, xpub]) });
    expect(await codeOf(call('key.delete', { name: 'Bare' }))).toBe('key-in-use');
  });
});

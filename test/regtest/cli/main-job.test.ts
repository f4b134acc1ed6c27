import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { codeOf } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { cliUser } from '../../support/cli';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';
import { tempFolder } from '../../support/folders';

const folder = tempFolder();
const at = (name) => join(folder, name);
function file(name, content) {
  writeFileSync(at(name), content);
  return at(name);
}

const LABEL = 'Rent \u001b[31mfor\u202e March';
let node;
let quorate;
let core;
let laptop;
let wallet;
let address;
let payment;

beforeAll(async () => {
  node = await startBitcoind();
  quorate = cliUser(node.env);
  core = [await coreCosigner(node), await coreCosigner(node)];
});
afterAll(() => node.close());

describe('the command line, from set-up to a confirmed payment', () => {
  it('sets up a 2-of-3 from a software key and two Core wallets', async () => {
    expect(await codeOf(quorate('wallet', 'list'))).toBe('no-store');
    await quorate('init');
    const made = await quorate.run(['key', 'create', 'laptop', '--json']);
    laptop = { ...made.json, words: /^ {2}((\w+ ){11,}\w+)$/m.exec(made.stderr)[1] };
    expect(made.stdout).not.toContain(laptop.words);
    const keys = [file('laptop.json', made.stdout), file('a.txt', core[0].key), file('b.txt', core[1].key)];
    wallet = await quorate('wallet', 'create', 'family', '--threshold', '2', ...keys.flatMap((key) => ['--key', key]));
    for (const cosigner of core) await cosigner.join(wallet.descriptor);
    expect((await quorate('wallet', 'list')).wallets).toMatchObject([
      { name: 'family', descriptor: wallet.descriptor },
    ]);
    expect((await quorate('wallet', 'paths', 'family')).paths).toMatchObject([
      {
        threshold: 2,
        fingerprints: [laptop.fingerprint, core[0].fingerprint, core[1].fingerprint],
        olderBlocks: null,
        afterHeight: null,
      },
    ]);
  });

  it('receives, syncs and lists', async () => {
    ({ address } = await quorate('receive', 'family', '--label', LABEL));
    expect(address).toBe((await coreAddresses(node, wallet.descriptor, 1)).receive[0]);
    const txid = await node.fund(address, 29_000_000);
    await node.mine();
    expect(await quorate('sync', 'family')).toMatchObject({
      height: 111,
      confirmedSats: 29_000_000,
      unconfirmedSats: 0,
    });
    expect((await quorate('history', 'family')).transactions).toMatchObject([
      { txid, netSats: 29_000_000, confirmations: 1 },
    ]);
  });

  it('R7: prints a label as text', async () => {
    expect((await quorate.run(['coins', 'family'])).stdout).toContain('Rent \ufffd[31mfor\ufffd March');
  });

  it('builds a payment, and takes a signature from a file', async () => {
    const to = await node.newAddress();
    expect(await codeOf(quorate('payment', 'create', 'family', '--to', `${to}=1btc`, '--fee-rate', '2'))).toBe(
      'insufficient-funds',
    );
    payment = await quorate('payment', 'create', 'family', '--to', `${to}=0.1btc`, '--fee-rate', '2.5');
    expect(payment.outputs).toContainEqual(expect.objectContaining({ address: to, sats: 10_000_000, role: 'payment' }));
    await quorate('payment', 'export', payment.id, '--format', 'psbt', '--out', at('unsigned.psbt'));
    const signed = await core[0].sign(readFileSync(at('unsigned.psbt'), 'base64'));
    const added = await quorate.run(['payment', 'add', payment.id, '-', '--json'], { stdin: signed });
    expect(added.json).toMatchObject({ signedBy: [core[0].fingerprint], complete: false });
  });

  it('combines with no store', async () => {
    const signed = await Promise.all(
      core.map(async (cosigner, n) => file(`${n}.psbt`, await cosigner.sign(payment.psbt))),
    );
    const { hex } = await cliUser()(
      'combine',
      '--wallet',
      file('wallet.txt', wallet.descriptor),
      at('unsigned.psbt'),
      ...signed,
    );
    expect(await node.rpc('testmempoolaccept', [hex])).toMatchObject([{ allowed: true }]);
  });

  it('leaves no xpub, address, txid, label or word in the data folder, which is for its owner only', async () => {
    expect(await codeOf(quorate('receive', address))).not.toBe('no error');
    const secrets = [laptop.xpub, laptop.words, core[0].xpub, address, payment.txid, 'Rent', 'family'].map((text) =>
      Buffer.from(text),
    );
    const txid = Buffer.from(payment.inputs[0].outpoint.slice(0, 64), 'hex');
    const names = readdirSync(quorate.home);
    expect(names).toEqual(['quorate.log', 'regtest.sqlite']);
    for (const path of names.map((name) => join(quorate.home, name))) {
      for (const secret of [...secrets, txid, Buffer.from(txid).reverse()])
        expect(readFileSync(path).includes(secret)).toBe(false);
      if (process.platform !== 'win32') expect((statSync(path).mode | statSync(quorate.home).mode) & 0o077).toBe(0);
    }
  });

  it('restores a backup on an empty machine with a new node wallet, and spends from it', async () => {
    await quorate('backup', at('family.backup'));
    expect(await codeOf(quorate('restore', at('family.backup')))).toBe('store-exists');
    for (const name of await node.rpc('listwallets'))
      if (name.startsWith('quorate')) await node.rpc('unloadwallet', name);
    const elsewhere = cliUser(node.env);
    await elsewhere('restore', at('family.backup'));
    expect(await elsewhere('payment', 'sign', payment.id, '--key', 'laptop')).toMatchObject({ complete: true });
    const { txid } = await elsewhere('payment', 'broadcast', payment.id);
    await node.mine();
    expect(await elsewhere('payment', 'broadcast', payment.id)).toEqual({ txid });
    expect((await elsewhere('sync', 'family')).confirmedSats).toBe(19_000_000 - payment.feeSats);
    expect((await elsewhere('receive', 'family')).index).toBe(1);
  });
});

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { musigDescriptor } from '../../../main/bitcoin/descriptor/templates';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { rowsOf } from '../../../main/formats/csv/rows';
import { startApp } from '../../support/app';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { splitMultipath } from '../../support/core-cosigner';
import { testKey } from '../../support/keys';
import { MASTERS, STAGES, textOf, walletOf } from '../../unit/formats/samples';

let node;
let quorate;
beforeAll(async () => {
  const wasm = createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm');
  prepareZXingModule({ overrides: { wasmBinary: readFileSync(wasm) } });
  node = await startBitcoind();
  quorate = await startApp({ env: node.env });
});
afterAll(async () => {
  await quorate?.close();
  await node?.close();
});

const unescaped = (html) => html.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');

/** Paints the page's SVG, which is one stroke for each run of dark modules, and scans the picture. */
async function scan(page) {
  const [, size, path] = /<svg[^>]*viewBox="0 0 (\d+) .*?<path d="([^"]+)"/.exec(page);
  const width = Number(size) * 3;
  const data = new Uint8ClampedArray(width * width * 4).fill(255);
  for (const run of path.matchAll(/M(\d+) (\d+)h(\d+)/g)) {
    const [x, y, length] = run.slice(1).map((part) => Number(part) * 3);
    for (let pixel = 0; pixel < length * 3; pixel++) {
      const at = ((y + (pixel % 3)) * width + x + Math.floor(pixel / 3)) * 4;
      data.fill(0, at, at + 3);
    }
  }
  return (await readBarcodes({ data, width, height: width }, { formats: ['QRCode'] }))[0].text;
}

/** Runs the page's command for `method` as bitcoin-cli would, with the words in capitals filled in. */
function follow(page, method, values = {}, nth = 0) {
  const commands = [...page.matchAll(/<pre class="command">(.*?)<\/pre>/g)].map(([, command]) => unescaped(command));
  const filled = commands
    .filter((command) => command.includes(` ${method}`))
    .at(nth)
    .replace(/\b[A-Z]{3,}\b/g, (word) => values[word] ?? word);
  const words = filled
    .split(' ')
    .slice(1)
    .map((word) => word.replaceAll("'", ''));
  const typed = (text) => (/^(?:[[{]|true$|false$|[\d.]{1,20}$)/.test(text) ? JSON.parse(text) : text);
  const args = words.slice(words.indexOf(method) + 1);
  const named = () =>
    Object.fromEntries(args.map((arg) => arg.split(/=(.*)/)).map(([name, text]) => [name, typed(text)]));
  const wallet = words.find((word) => word.startsWith('-rpcwallet='))?.split('=')[1];
  expect(words).toContain('-chain=regtest');
  return (wallet ? node.wallet(wallet) : node.rpc)(method, ...(words.includes('-named') ? [named()] : args.map(typed)));
}

/** A wallet with one coin at its first address, and one past where Core looks unless told. */
async function usedWallet(name, wallet) {
  const file = { descriptor: wallet.descriptor, highest_index: { receive: 1100 } };
  const { id } = await quorate.call('wallet.import', { name, content: Buffer.from(JSON.stringify(file)) });
  await node.fundMany([0, 1100].map((index) => [wallet.addressAt({ branch: 'receive', index }), 500_000]));
  await node.mine(6);
  return id;
}

describe('the recovery kit, with Bitcoin Core alone', () => {
  it.each([
    ['a 2-of-3', walletOf(), 'sendall'],
    ['taproot, by its delayed path', walletOf({ scriptType: 'p2tr', stages: STAGES }), 'walletcreatefundedpsbt'],
  ])('N1: leads from its QR code to a spend of %s', async (name, wallet, method) => {
    const kit = textOf(await quorate.call('file.recoveryKit', { wallet: await usedWallet(name, wallet) }));
    const page = kit.replace(/(?<==)recovered/g, method);
    expect(page).toContain('receive 1100');
    expect((await quorate.call('file.inspect', { content: Buffer.from(kit) })).descriptor).toBe(wallet.descriptor);
    for (const branch of splitMultipath(await scan(page)))
      expect(unescaped(page)).toContain(await node.withChecksum(branch));

    await follow(page, 'createwallet');
    expect(await follow(page, 'importdescriptors')).toMatchObject([{ success: true }, { success: true }]);
    for (const address of await follow(page, 'deriveaddresses'))
      expect(page.replace(/<\/?span>/g, '')).toContain(address);
    expect(toSats((await follow(page, 'getbalances')).mine.trusted)).toBe(1_000_000);

    const [coin] = method === 'sendall' ? [] : await follow(page, 'listunspent');
    const ADDRESS = await node.newAddress();
    let { psbt } = await follow(page, method, {
      ADDRESS,
      RATE: 2,
      TXID: coin?.txid,
      VOUT: coin?.vout,
      AMOUNT: coin?.amount,
    });
    for (const master of [MASTERS[2], MASTERS[0]]) {
      const values = { PSBT: psbt, XPRV: master.privateExtendedKey, PATH: '48h/1h/0h/2h' };
      ({ psbt } = await follow(page, 'descriptorprocesspsbt', values));
    }
    await follow(page, 'sendrawtransaction', { HEX: (await follow(page, 'finalizepsbt', { PSBT: psbt })).hex });
    await node.mine();
    expect(toSats(await node.miner('getreceivedbyaddress', ADDRESS))).toBeGreaterThan(
      (coin ? 500_000 : 1_000_000) - 2000,
    );
  });

  it.for(['the leaf', 'MuSig2'])('leads to a spend of a MuSig2 wallet by %s', async (way, { skip }) => {
    const { version } = await node.rpc('getnetworkinfo');
    skip(way === 'MuSig2' && version < 310_000, 'MuSig2 needs Bitcoin Core 31 or later, named in QUORATE_BITCOIND');
    const name = way.replace(' ', '-');
    const keys = [0, 1, 2].map((at) => testKey(at, { account: name.length }));
    const wallet = parseDescriptor(
      musigDescriptor({ scriptType: 'p2tr', threshold: 2, keys, usual: [0, 1] }),
      'regtest',
    );
    const kit = textOf(await quorate.call('file.recoveryKit', { wallet: await usedWallet(name, wallet) }));
    expect(kit).toContain('Bitcoin Core 31 or later can sign by MuSig2');
    const page = kit.replace(/(?<==)recovered/g, name);
    await follow(page, 'createwallet');
    const imported = await follow(page, 'importdescriptors', {}, version < 300_000 ? 1 : 0);
    expect(imported).toMatchObject([{ success: true }, { success: true }]);
    const ADDRESS = await node.newAddress();
    let { psbt } = await follow(page, 'sendall', { ADDRESS, RATE: 4 });

    if (way === 'MuSig2') {
      const signers = keys.slice(0, 2).map((key) => ({ key, own: page.replace(/(?<==)signer/g, key.fingerprint) }));
      for (const { key, own } of signers) {
        const imports = JSON.parse(/importdescriptors '(.*?)'/.exec(unescaped(page))[1]);
        for (const entry of imports) {
          entry.desc = await node.withChecksum(
            entry.desc.split('#')[0].replaceAll(key.xpub, key.account.privateExtendedKey),
          );
        }
        await follow(own, 'createwallet', {}, -1);
        await follow(own, 'importdescriptors', { IMPORTS: JSON.stringify(imports) }, -1);
      }
      for (const { own } of [...signers, ...signers])
        ({ psbt } = await follow(own, 'walletprocesspsbt', { PSBT: psbt }));
    } else {
      for (const { master, path } of keys.slice(1)) {
        const values = { PSBT: psbt, XPRV: master.privateExtendedKey, PATH: path.slice(2) };
        ({ psbt } = await follow(page, 'descriptorprocesspsbt', values));
      }
    }
    const { hex } = await follow(page, 'finalizepsbt', { PSBT: psbt });
    expect((await node.rpc('decoderawtransaction', hex)).vin[0].txinwitness).toHaveLength(way === 'MuSig2' ? 1 : 5);
    await follow(page, 'sendrawtransaction', { HEX: hex });
    await node.mine();
    expect(toSats(await node.miner('getreceivedbyaddress', ADDRESS))).toBeGreaterThan(998_000);
  });

  it('R7: holds no secret and no markup of a name', async () => {
    const { words, ...key } = await quorate.call('key.create', { name: 'Hot' });
    const cosigners = [key, walletOf().keys[0]].map((one) => ({ name: '<img src=x>\u202e', key: JSON.stringify(one) }));
    const design = {
      name: '</title><script>alert(1)</script>',
      cosigners,
      policy: { template: 'multisig', threshold: 2 },
    };
    const page = textOf(
      await quorate.call('file.recoveryKit', { wallet: (await quorate.call('wallet.create', design)).id }),
    );
    expect(page).toContain('&lt;script&gt;');
    expect(page).toContain(new Date().toISOString().slice(0, 10));
    expect(page).not.toMatch(/<script|<img|\u202e|prv\w{50}/);
    expect(page).not.toContain(words.split(' ').slice(0, 2).join(' '));
  });
});

describe('a wallet in use', () => {
  const wallet = walletOf({ scriptType: 'p2sh-p2wsh', sorted: false });
  let id;
  beforeAll(async () => {
    id = await usedWallet('Books', wallet);
    await quorate.call('chain.sync', { wallet: id });
  });

  it('N1, S2: exports what Core imports unchanged, finding every coin and handing out no address twice', async () => {
    await node.rpc('createwallet', { wallet_name: 'imported', disable_private_keys: true, blank: true });
    const core = node.wallet('imported');
    const requests = JSON.parse(textOf(await quorate.call('file.exportWallet', { wallet: id, format: 'core' })));
    expect(await core('importdescriptors', requests)).toMatchObject([{ success: true }, { success: true }]);
    expect(toSats(await core('getbalance'))).toBe(1_000_000);
    expect(await core('getnewaddress', '', 'p2sh-segwit')).toBe(wallet.addressAt({ branch: 'receive', index: 1101 }));
    const content = Buffer.from(JSON.stringify(await core('listdescriptors')));
    expect((await quorate.call('file.inspect', { content })).descriptor).toBe(wallet.descriptor);
  });

  it('says which formats and devices cannot take it, and why', async () => {
    const { formats, devices } = await quorate.call('file.exportOptions', { wallet: id });
    expect(formats.filter(({ refusal }) => refusal).map(({ format }) => format)).toEqual([
      'coldcard',
      'caravan',
      'electrum',
    ]);
    expect(devices.filter(({ refusal }) => refusal).map(({ device }) => device)).toEqual([
      'seedsigner',
      'keystone',
      'passport',
      'krux',
    ]);
    expect((await quorate.call('file.enrolment', { wallet: id, device: 'coldcard-q' })).qr.protocol).toBe('bbqr');
  });

  it('R7: writes its history with a label that a spreadsheet will not run', async () => {
    const [{ txid }] = (await quorate.call('chain.history', { wallet: id })).transactions;
    await quorate.call('label.set', { wallet: id, type: 'tx', ref: txid, label: '=HYPERLINK("x")' });
    const csv = textOf(await quorate.call('file.historyCsv', { wallet: id }));
    const [, { cells }] = rowsOf(csv.replaceAll('\r', ''), ',');
    expect([cells[1], cells[3], cells[10]]).toEqual([txid, '0.01000000', `'=HYPERLINK("x")`]);
  });

  it('routes a PSBT to its wallet, and once it is stored, to its payment', async () => {
    const { psbt } = await node.wallet('imported')('sendall', {
      recipients: [await node.newAddress()],
      fee_rate: 2,
      options: { psbt: true },
    });
    const content = Buffer.from(psbt);
    expect(await quorate.call('file.route', { content })).toEqual({ to: 'new-payment', walletIds: [id] });
    const payment = await quorate.call('payment.import', { wallet: id, content });
    expect(await quorate.call('file.route', { content })).toEqual({ to: 'payment', walletId: id, id: payment.id });
  });
});

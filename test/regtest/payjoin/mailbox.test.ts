import { randomBytes } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { fromHex } from '../../../main/bitcoin/hash';
import { WELL_KNOWN_ERRORS } from '../../../main/bitcoin/payjoin/protocol';
import { fromEllswift } from '../../../main/bitcoin/payjoin/v2/ellswift';
import { newSecret, publicKeyOf } from '../../../main/bitcoin/payjoin/v2/hpke';
import { mailboxUrl, readMailbox } from '../../../main/bitcoin/payjoin/v2/mailbox';
import { sealRequest } from '../../../main/bitcoin/payjoin/v2/messages';
import { readUri } from '../../../main/formats/uri';
import { SENDING } from '../../../main/services/payjoin/mailbox/records';
import { DEVICES } from '../../../shared/devices';
import { codeOf, PASSWORD, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { startCli } from '../../support/cli';
import { hpkeOpen, startDirectory } from '../../support/payjoin-directory';
import { codesOf } from '../payments/rig';
import { treasuries } from '../spend/treasury';

let node;
let directory;
let buyerApp;
let shopApp;
let makeBuyer;
let makeShop;
let buyer;
let shop;
beforeAll(async () => {
  [node, directory] = [await startBitcoind(), await startDirectory()];
  [buyerApp, shopApp] = [await startApp({ env: node.env }), await startApp({ env: node.env })];
  [makeBuyer, makeShop] = [await treasuries(node), await treasuries(node)];
  buyer = await makeBuyer(buyerApp, Array(24).fill(1_000_000));
  shop = await makeShop(shopApp, Array(6).fill(1_100_000));
});
afterEach(() => {
  directory.mode = 'honest';
});
afterAll(async () => {
  directory?.close();
  await Promise.all([buyerApp?.close(), shopApp?.close()]);
  await node?.close();
});

const open = (more = {}, who = shop) =>
  who.call('payjoin.open', { sats: 250_000, directory: directory.url, relay: directory.relay, ...more });
const follow = ({ id }) => shopApp.call('payjoin.follow', { id });
const draftFor = ({ uri }, { sats, ...more } = {}) =>
  buyer.call('spend.create', { recipients: [{ to: uri, sats }], feeRateSatPerVb: 5, ...more });
const original = async (request, more = undefined) => buyer.sign(await draftFor(request, more));
const send = ({ id }, more = {}) => buyerApp.call('payjoin.send', { id, relay: directory.relay, ...more });
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const mailboxOf = ({ uri }) => readMailbox(readUri(uri).payjoin.endpoint);
const nameOf = (url) => url.pathname.slice(1);

/** The receiver's answer, as the sender's key opens it with none of the product's HPKE. */
function answerTo(request, replySecret) {
  const { url, receiverKey } = mailboxOf(request);
  const message = directory.mailboxes.get(nameOf(mailboxUrl(url, publicKeyOf(replySecret))));
  const from = secp256k1.Point.fromBytes(receiverKey).toBytes(false);
  const { plain } = hpkeOpen(
    replySecret,
    fromEllswift(message.subarray(0, 64)),
    'PjV2MsgB',
    message.subarray(64),
    from,
  );
  return JSON.parse(plain.toString().replace(/\0+$/, ''));
}
const replySecretOf = async ({ id, walletId }) =>
  fromHex((await buyerApp.app.store.read((reader) => reader.get(SENDING, walletId, id))).secret);
const only = (errorCode) => ({ errorCode, message: WELL_KNOWN_ERRORS[errorCode] });

it('joins two multisig wallets by the command line, with each side killed while it waits', async () => {
  const run = (app, ...args) =>
    startCli([...args, '--json'], { env: { ...node.env, QUORATE_HOME: app.home, QUORATE_PASSWORD: PASSWORD } });
  async function killAfter(cli, pattern) {
    const said = await cli.waitFor(pattern);
    cli.child.kill('SIGKILL');
    await cli.done;
    return said;
  }
  const receive = () =>
    run(
      shopApp,
      'payjoin',
      shop.wallet,
      '--amount',
      '300000sat',
      '--directory',
      directory.url,
      '--relay',
      directory.relay,
    );
  const uri = await killAfter(receive(), /bitcoin:\S+(?=\s)/);
  expect(uri).toMatch(/pjos=0&pj=HTTP:\/\/127\.0\.0\.1:\d+\/\w{13}%23EX1\w+-OH1\w+-RK1\w+$/);
  const signed = await original({ uri });
  expect(codesOf(signed)).toEqual(['payjoin-offered', 'payjoin-expires']);
  await killAfter(run(buyerApp, 'payment', 'payjoin', signed.id, '--relay', directory.relay), /Waiting for/);
  expect(await codeOf(send(signed, { waitSeconds: 2 }))).toBe('payjoin-timeout');

  // The sender is away for the whole of the receiver's part, and the directory changes its key.
  directory.rotateKey();
  const paymentId = (await killAfter(receive(), /sign payment \w{10}/)).slice(-10);
  await shop.sign(await shopApp.call('payment.show', { id: paymentId }));
  expect(JSON.parse((await receive().done).stdout)).toMatchObject({ state: 'replied', uri });

  const proposal = JSON.parse((await run(buyerApp, 'payment', 'payjoin', signed.id).done).stdout);
  expect(proposal).toMatchObject({ origin: 'payjoin-proposal', versions: [signed.id, proposal.id] });
  expect(proposal.inputs.map(({ ours }) => ours).sort()).toEqual([false, true]);
  const { txid } = await buyer.send(proposal);
  await Promise.all([buyer.mine(), shop.sync()]).then(shop.sync);
  expect(await buyerApp.call('payment.show', { id: signed.id })).toMatchObject({
    outcome: 'paid',
    finalTxid: signed.finalTxid,
  });
  const [entry] = (await shop.call('chain.history')).transactions;
  expect([entry.txid, 300_000 - entry.netSats < 1000]).toEqual([txid, true]);
  expect((await shop.call('coin.receipt', { address: readUri(uri).address })).state).toBe('paid');
  expect([[...directory.lengths], directory.direct]).toEqual([[8192], 0]);
});

describe('a receiver that turns the original down', () => {
  async function refused(request, signed, between = () => follow(request)) {
    const [error, receipt] = await Promise.all([failure(send(signed)), between()]);
    const { errorCode } = error.details;
    expect(error).toMatchObject({
      code: 'payjoin-refused',
      message: expect.stringContaining(WELL_KNOWN_ERRORS[errorCode]),
    });
    expect(answerTo(request, await replySecretOf(signed))).toEqual(only(errorCode));
    return [errorCode, receipt.state, error.message];
  }

  it('says original-psbt-rejected of too small a payment, which stays ready', async () => {
    const request = await open();
    const signed = await original(request, { sats: 100_000 });
    expect(await refused(request, signed)).toEqual([
      'original-psbt-rejected',
      'failed',
      expect.stringContaining('still ready'),
    ]);
    expect(await codeOf(send(signed))).toBe('payjoin-refused');
    await buyerApp.call('payment.broadcast', { id: signed.id });
  });

  it('says unavailable when it has no coin, and takes the original', async () => {
    const request = await open({}, await makeShop(shopApp));
    const signed = await original(request);
    expect((await refused(request, signed)).slice(0, 2)).toEqual(['unavailable', 'fallback']);
    expect(await node.rpc('getrawmempool')).toContain(signed.finalTxid);
  });

  it('says unavailable when the quorum declines, and counts the money once', async () => {
    const request = await open();
    const signed = await original(request);
    async function decline() {
      await shopApp.call('payment.delete', { id: (await follow(request)).paymentId });
      return follow(request);
    }
    expect((await refused(request, signed, decline)).slice(0, 2)).toEqual(['unavailable', 'fallback']);
    expect((await shop.coins()).filter(({ heldBy }) => heldBy)).toEqual([]);
    expect(await shop.call('coin.receipt', { address: readUri(request.uri).address })).toMatchObject({
      waitingSats: 250_000,
    });
  });

  it('says not-enough-money when its coin would cost too much', async () => {
    const request = await open({ sats: 0 });
    const free = (await buyer.coins()).find(
      ({ heldBy, confirmations, sats }) => !heldBy && confirmations > 0 && sats === 1_000_000,
    );
    const signed = await original(request, { sats: 'max', coins: [free.outpoint], feeRateSatPerVb: 1200 });
    expect((await refused(request, signed)).slice(0, 2)).toEqual(['not-enough-money', 'fallback']);
  });

  it('does not take a few sats at its address for the payment', async () => {
    const poor = await makeShop(shopApp, []);
    const request = await open({}, poor);
    await node.fund(readUri(request.uri).address, 1000);
    const signed = await original(request);
    await refused(request, signed);
    expect(await node.rpc('getrawmempool')).toContain(signed.finalTxid);
  });

  it('says version-unsupported, with the versions that it knows', async () => {
    const request = await open();
    const { url, receiverKey } = mailboxOf(request);
    const secret = newSecret();
    directory.put(
      nameOf(url),
      await sealRequest(
        { replyKey: publicKeyOf(secret), psbtBase64: '', query: new URLSearchParams('v=3') },
        receiverKey,
      ),
    );
    expect((await follow(request)).state).toBe('failed');
    expect(answerTo(request, secret)).toEqual({ ...only('version-unsupported'), supported: [1, 2] });
  });

  it('answers a version 1 sender in plain text, and takes its original', async () => {
    const request = await open();
    const signed = await original(request);
    const { psbt } = await node.rpc('finalizepsbt', signed.psbt, false);
    const name = nameOf(mailboxOf(request).url);
    directory.put(name, Buffer.from(`${psbt}\nv=1`));
    expect((await follow(request)).state).toBe('fallback');
    expect(JSON.parse(directory.answers.get(name))).toEqual(only('unavailable'));
  });
});

describe('trouble on the way', () => {
  it.each([
    ['garbage', 'payjoin-bad-reply'],
    ['stale', 'payjoin-stale-keys'],
    ['busy', 'payjoin-directory-refused'],
    ['silent', 'payjoin-timeout'],
  ])('gives up on a %s directory with %s, and keeps the session', async (mode, code) => {
    const signed = await original(await open());
    directory.mode = mode;
    const error = await failure(send(signed, mode === 'silent' ? { waitSeconds: 2 } : {}));
    expect(error).toMatchObject({ code, message: expect.stringContaining('still ready to broadcast') });
    expect((await buyerApp.call('payjoin.offer', { id: signed.id })).state).toBe('waiting');
  });

  it('tells both sides of a mailbox that someone else has filled', async () => {
    const request = await open();
    directory.put(nameOf(mailboxOf(request).url), randomBytes(7168));
    expect(await codeOf(send(await original(request)))).toBe('payjoin-mailbox-full');
    expect(await follow(request)).toMatchObject({ state: 'failed', problem: { code: 'payjoin-garbled' } });
  });

  it('ends at the expiry, and offers the original', async () => {
    const request = await open({ waitSeconds: 1 });
    expect(await follow(request)).toMatchObject({ state: 'off', problem: { code: 'payjoin-expired' } });
    const signed = await original(request);
    expect(codesOf(signed)).toContain('payjoin-expired');
    expect(await failure(send(signed))).toMatchObject({
      code: 'payjoin-expired',
      message: expect.stringContaining('still ready'),
    });
  });

  it('stops waiting once the original is sent, which the receiver then counts as paid', async () => {
    const request = await open();
    const signed = await original(request);
    expect(await codeOf(send(signed, { waitSeconds: 2 }))).toBe('payjoin-timeout');
    const { paymentId } = await follow(request);
    await buyerApp.call('payment.broadcast', { id: signed.id });
    expect(await codeOf(send(signed))).toBe('payjoin-not-possible');
    await shop.sync();
    expect(await shopApp.call('payment.show', { id: paymentId })).toMatchObject({
      outcome: 'pending',
      advice: { step: 'wait' },
    });
    expect((await follow(request)).state).toBe('fallback');
  });

  it('says before signing whether the original will fit, and is right', async () => {
    const many = await makeBuyer(buyerApp, Array(15).fill(100_000));
    const outpoints = (await many.coins()).map(({ outpoint }) => outpoint);
    const pay = async (count) =>
      many.call('spend.create', {
        recipients: [{ to: (await open()).uri }],
        feeRateSatPerVb: 2,
        coins: outpoints.slice(0, count),
      });
    const [fits, tooLarge] = [await pay(14), await pay(15)];
    expect([fits, tooLarge].map((draft) => codesOf(draft).includes('payjoin-too-large'))).toEqual([false, true]);
    expect(await codeOf(send(await many.sign(fits), { waitSeconds: 2 }))).toBe('payjoin-timeout');
    expect(await codeOf(send(await many.sign(tooLarge)))).toBe('too-large');
  });

  it('says before signing that a cosigner’s device refuses foreign inputs', async () => {
    const wallet = await makeBuyer(buyerApp, [1_000_000]);
    await wallet.call('wallet.updateCosigner', {
      keyIndex: 0,
      device: DEVICES.find(({ foreignInputs }) => !foreignInputs).id,
    });
    const draft = await wallet.call('spend.create', { recipients: [{ to: (await open()).uri }], feeRateSatPerVb: 2 });
    expect([codesOf(draft), codesOf(await open({}, wallet))]).toEqual(
      Array(2).fill(expect.arrayContaining(['payjoin-device'])),
    );
  });

  it('contacts no relay but one that was named, and none in plain text', async () => {
    const fresh = await startApp({ env: node.env });
    const wallet = await makeShop(fresh);
    expect(await codeOf(wallet.call('payjoin.open', { directory: directory.url }))).toBe('relay-needed');
    expect(await codeOf(wallet.call('payjoin.open', { relay: 'http://relay.invalid' }))).toBe('bad-payjoin-endpoint');
    await fresh.close();
  });
});

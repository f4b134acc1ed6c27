import { once } from 'node:events';
import { createServer } from 'node:http';
import { bech32 } from '@scure/base';
import ICAL from 'ical.js';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { codeOf } from '../../support/app';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { cliUser } from '../../support/cli';
import { codes, ESTATE, household } from './household';

const DAY_MS = 86_400_000;
let node;
beforeAll(async () => {
  node = await startBitcoind({ args: ['-mempoolexpiry=1'] });
});
afterAll(() => node.close());

async function home(options) {
  const made = await household(node, options);
  onTestFinished(() => made.app.close());
  const pay = (to, sats, label) =>
    made.app.call('spend.create', { wallet: made.wallet, recipients: [{ to, sats, label }], feeRateSatPerVb: 3 });
  return { ...made, pay };
}

it('filters, sorts and totals the history, and shows a transaction as the node does', async () => {
  const { app, wallet, receive, sync, pay, send } = await home();
  await receive(5_000_000, 'Wages');
  await receive(7_000_000, 'Bonus');
  await node.mine();
  await sync();
  const txid = await send(await pay(await node.newAddress(), 1_000_000, 'Rent'));
  const { fees, vsize } = await node.rpc('getmempoolentry', txid);
  const user = cliUser({ ...node.env, QUORATE_HOME: app.home });
  const labels = async (filter) =>
    (await app.call('chain.history', { wallet, ...filter })).transactions.map(({ label }) => label);

  expect(await labels({ sort: 'amount' })).toEqual(['Bonus', 'Wages', 'Rent']);
  expect(await labels({ sort: 'label', reverse: true })).toEqual(['Wages', 'Rent', 'Bonus']);
  expect(await labels({ state: 'pending' })).toEqual(['Rent']);
  expect(await labels({ kind: 'received', label: 'wag' })).toEqual(['Wages']);
  expect((await user('history', 'Family', '--to', '2020-01-01')).transactions).toEqual([]);
  expect((await user('history', 'Family', '--from', '2020-01-01')).totals).toEqual({
    receivedSats: 12_000_000,
    sentSats: 1_000_000,
    feeSats: toSats(fees.base),
  });
  const csv = (await user.run(['history', 'Family', '--direction', 'sent', '--csv', '-'])).stdout;
  expect(csv.match(/Rent|Wages|Bonus/g)).toEqual(['Rent']);

  const { vin, vout } = await node.rpc('getrawtransaction', txid, true);
  const shown = await user('transaction', 'Family', txid);
  expect(shown.inputs.map(({ outpoint }) => outpoint)).toEqual(vin.map((input) => `${input.txid}:${input.vout}`));
  expect(shown.outputs).toMatchObject(
    vout.map((out) => ({ address: out.scriptPubKey.address, sats: toSats(out.value) })),
  );
  expect(shown.outputs.map(({ ours }) => ours).sort()).toEqual(['change', null]);
  expect(shown.feeRateSatPerVb).toBeCloseTo(toSats(fees.base) / vsize, 1);
  expect(await codeOf(user('transaction', 'Family', '0'.repeat(64)))).toBe('no-such-transaction');

  const found = await app.call('wallet.addresses', { wallet, search: 'bonus' });
  const spent = shown.inputs.some(({ label }) => label === 'Bonus');
  expect(found).toMatchObject({
    total: 1,
    addresses: [{ index: 1, timesPaid: 1, balanceSats: spent ? 0 : 7_000_000 }],
  });
  for (const { address, receipt } of (await app.call('wallet.addresses', { wallet })).addresses) {
    expect(receipt).toEqual(await app.call('coin.receipt', { wallet, address }));
  }
});

it('names an address of the book in the review, and warns of its twin', async () => {
  const { app, receive, sync, pay } = await home();
  for (const sats of [1_000_000, 1_000_000]) await receive(sats);
  await node.mine();
  await sync();
  const address = await node.newAddress();
  const { words } = bech32.decode(address);
  let twin = '';
  for (let tries = 0; twin === address || !twin.endsWith(address.slice(-2)); tries++) {
    twin = bech32.encode('bcrt', [
      ...words.slice(0, 20),
      ...[0, 5, 10, 15].map((shift) => (tries >> shift) & 31),
      ...words.slice(24),
    ]);
  }
  await app.call('contact.save', { name: 'Landlord', address: address.toUpperCase() });
  expect(await codeOf(app.call('contact.save', { name: 'Landlord', address: twin }))).toBe('name-taken');

  const poisoned = await pay(twin, 100_000);
  expect(codes(poisoned)).toContain('lookalike-address');
  expect(poisoned.outputs.filter(({ contact }) => contact)).toEqual([]);
  expect((await pay(address, 100_000)).outputs).toContainEqual(
    expect.objectContaining({ address, contact: 'Landlord' }),
  );
  expect(codes(await app.call('contact.save', { name: 'Other', address: twin }))).toEqual(['lookalike-address']);
  await app.call('contact.delete', { address: twin });
  expect((await app.call('contact.list', {})).contacts).toEqual([{ name: 'Landlord', address }]);
});

it('writes the lock dates for a calendar, with the reminder well ahead', async () => {
  const { app, wallet, receive, sync } = await home({ policy: ESTATE(52_560) });
  expect(await codeOf(app.call('file.lockCalendar', { wallet }))).toBe('no-locks');
  await app.call('wallet.update', { wallet, name: 'Ours; yours,\nEND:VEVENT' });
  await receive(1_234_567);
  await node.mine();
  await sync();
  const text = Buffer.from((await app.call('file.lockCalendar', { wallet })).bytes).toString();
  const events = new ICAL.Component(ICAL.parse(text))
    .getAllSubcomponents('vevent')
    .map((event) => new ICAL.Event(event));
  const days = events.map(({ startDate }) => (startDate.toJSDate().getTime() - Date.now()) / DAY_MS);
  expect(events.map(({ summary }) => summary)).toEqual([
    expect.stringMatching(/^Refresh.*Ours; yours,/),
    expect.stringMatching(/opens$/),
  ]);
  expect(Math.abs(days[1] - 365)).toBeLessThan(2);
  // Even if blocks come a tenth faster, a month is left to gather the quorum.
  expect(days[0]).toBeLessThan(365 * 0.9 - 29);
  expect(text).not.toMatch(/bcrt1|1,?234,?567/);
});

it('says in each review that a refresh leaves a due coin behind', async () => {
  const { app, wallet, receive, sync } = await home({ policy: ESTATE(8) });
  await receive(1_000_000, 'Warm');
  await receive(3_000_000, 'Cold');
  await node.mine(9);
  await sync();
  const [{ outpoint }] = (await app.call('coin.list', { wallet, search: 'Cold' })).coins;
  await app.call('coin.freeze', { wallet, coins: [outpoint], frozen: true });
  const left = { code: 'coins-left', severity: 'warn', message: expect.stringContaining('3,000,000 sats frozen') };
  const together = await app.call('spend.refresh', { wallet, feeRateSatPerVb: 2 });
  expect(together.findings).toContainEqual(left);
  await app.call('payment.delete', { id: together.id });
  const apart = await app.call('spend.refreshEach', { wallet, feeRateSatPerVb: 2 });
  expect(apart.findings).toEqual([left]);
  expect(apart.payments[0].findings).toContainEqual(left);
});

it('refreshes coin by coin on the owners’ path, though the heir’s is open', async () => {
  const { app, wallet, receive, sync, send } = await home({ policy: ESTATE(8) });
  for (const label of ['A', 'B']) await receive(1_000_000, label);
  await node.mine(9);
  await sync();
  const { payments } = await app.call('spend.refreshEach', { wallet, feeRateSatPerVb: 2 });
  expect(payments.map(({ inputs, signers }) => [inputs.length, signers.length])).toEqual([
    [1, 2],
    [1, 2],
  ]);
  for (const payment of payments) await send(payment);
  await node.mine();
  await sync();
  const { coins } = await app.call('coin.list', { wallet, sort: 'label' });
  expect(coins.map(({ label, recovery }) => [label, recovery.inBlocks])).toEqual([
    ['Change from A', 7],
    ['Change from B', 7],
  ]);
  expect(coins[0].address).not.toBe(coins[1].address);
});

it('announces money, a confirmed or unsettled payment and a due lock, each once', async () => {
  const { app, receive, sync, pay, send } = await home({ policy: ESTATE(8), shell: 'browser' });
  const told = [];
  app.subscribe((event) => event.type === 'notice' && told.push([event.notice.kind, event.notice.sats]));
  const after = async (...expected) => {
    await sync();
    await sync();
    await expect.poll(() => told).toEqual(expected);
    told.length = 0;
  };
  await after();
  await receive(2_000_000);
  await after(['incoming', 2_000_000]);
  await node.mine();
  await after(['received', 2_000_000]);

  const payment = await pay(await node.newAddress(), 500_000);
  await send(payment);
  await after();
  // The node looks for what has expired when it takes a new transaction.
  await node.rpc('setmocktime', Math.floor(Date.now() / 1000) + 7200);
  await node.fund(await node.newAddress(), 100_000);
  await after(['unsettled', 500_000]);
  await app.call('payment.broadcast', { id: payment.id });
  await node.mine();
  await after(['paid', 500_000]);
  await node.mine(7);
  await after(['lock-due', 1_500_000 - payment.feeSats]);
});

it('asks a price source only once it is chosen, and keeps the old price with its age when it fails', async () => {
  const { app } = await home();
  const asked = [];
  const time = Math.floor(Date.now() / 1000) - 300;
  let body = JSON.stringify({ time, USD: 70_000, EUR: 61_000, JPY: -1 });
  const server = createServer((request, reply) => {
    asked.push(request.url);
    reply.end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    vi.useRealTimers();
  });
  const source = `http://127.0.0.1:${server.address().port}`;

  expect((await app.call('price.get', {})).perBtc).toBeNull();
  expect(await codeOf(app.call('price.set', { currency: 'JPY', source }))).toBe('bad-price');
  expect(await codeOf(app.call('price.set', { currency: 'euro', source }))).toBe('bad-currency');
  expect(await codeOf(app.call('price.set', { currency: 'EUR', source: 'file:///prices' }))).toBe('bad-url');
  await app.call('price.set', { currency: 'eur', source });
  expect(await app.call('price.get', {})).toMatchObject({ currency: 'EUR', perBtc: 61_000, at: time * 1000 });
  expect(asked).toEqual(['/api/v1/prices', '/api/v1/prices']);

  body = '<html>';
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + DAY_MS });
  expect(await app.call('price.get', {})).toMatchObject({
    perBtc: 61_000,
    at: time * 1000,
    problem: { code: 'bad-price' },
  });
  await app.call('price.set', {});
  expect((await app.call('price.get', {})).currency).toBeNull();
  expect(asked).toHaveLength(3);
});

/** Each kind of write, as a user makes it. `work` takes a step or a few, and `read` says how things stand, by name. */
import { expect } from 'vitest';
import { keyExpression } from '../../../shared/policy';
import { startBitcoind } from '../../support/bitcoind';
import { withTestKeys } from '../../support/keys';
import { descriptorOf, startReplay } from '../../support/ledger-replay';
import { startDirectory } from '../../support/payjoin-directory';
import { startRelay } from '../../support/relay';
import { pair, startPerson } from '../remote/peers';

export const KEYS = ['a', 'b', 'c'];
export const wallet = 'family';

let serial = 0;
const fresh = (what: string) => `${what} ${++serial}`;
const byName = (items, nameOf, readingOf = (_) => true) =>
  Object.fromEntries(items.map((item) => [nameOf(item), readingOf(item)]));

/** A store with a 3-of-3 that is shared with a peer, two 1-of-2s that spend, and a MuSig2 wallet; and all that they talk to. */
export async function startStage() {
  const [node, relay, directory] = [await startBitcoind(), await startRelay(), await startDirectory()];
  const [quorate, peer] = [await startPerson('Owner', node, [relay]), await startPerson('Peer', node, [relay])];
  for (const name of KEYS) await quorate.call('key.create', { name });
  for (const [name, count, policy, scriptType] of [
    [wallet, 3, { template: 'multisig', threshold: 3 }],
    ['spender', 2, { template: 'multisig', threshold: 1 }],
    ['joiner', 2, { template: 'multisig', threshold: 1 }, 'p2tr'],
    ['joint', 3, { template: 'musig', threshold: 2, usual: [0, 1] }, 'p2tr'],
  ]) {
    const { keys } = await quorate.call('key.list', { scriptType });
    const cosigners = KEYS.slice(0, count).map((key) => ({
      key: keyExpression(keys.find((each) => each.name === key)),
    }));
    await quorate.call('wallet.create', { name, cosigners, policy, scriptType });
    await node.fund((await quorate.call('wallet.receive', { wallet: name })).address, 1_000_000_000);
    await node.mine();
    await quorate.call('chain.sync', { wallet: name });
  }
  await node.fund((await quorate.call('wallet.receive', { wallet })).address, 20_000);
  await node.mine();
  await quorate.call('chain.sync', { wallet });
  await pair(quorate, peer, wallet);
  await peer.call('chain.sync', { wallet });
  const [coin, spare] = (await quorate.call('coin.list', { wallet })).coins.sort((a, b) => b.sats - a.sats);
  const [joinerCoin] = (await quorate.call('coin.list', { wallet: 'joiner' })).coins;
  await quorate.close();
  const ledger = await startReplay();
  return {
    node,
    ledger,
    joinerCoin,
    relay,
    directory,
    peer,
    coin,
    spare,
    payee: await node.newAddress(),
    home: quorate.home,
    async close() {
      await Promise.all([peer.close(), relay.close(), directory.close(), ledger.close()]);
      await node.close();
    },
  };
}

export const draft = (call, { payee, coin }, label = '') =>
  call('spend.create', {
    wallet,
    recipients: [{ to: payee, sats: 1_000_000 + ++serial }],
    feeRateSatPerVb: 2,
    coins: [coin.outpoint],
    label,
  });

export async function acknowledge(call, id) {
  const { findings } = await call('payment.show', { id });
  await call('payment.acknowledge', { id, codes: findings.map(({ code }) => code) });
}

/** One value, written over and over. */
const setting = (write, read, next = () => fresh('value').replace(' ', '-')) => ({
  async work(call, told, stage) {
    const value = next();
    await told.step('value', value, () => write(call, value, stage));
  },
  read: async (call, stage) => ({ value: await read(call, stage) }),
});

/** Things that are made and deleted. `list` gives each one's id by its name. */
const things = (what, { list, make, remove }) => ({
  async work(call, told, stage) {
    const name = fresh(what);
    await told.step(name, true, () => make(call, name, stage));
    const ids = await list(call);
    for (const old of told.living().slice(0, -1)) await told.step(old, undefined, () => remove(call, ids[old]));
  },
  read: async (call) => byName(Object.keys(await list(call)), String),
});

const listing =
  (method, input, field, name, id = 'id') =>
  async (call) =>
    byName(
      (await call(method, input))[field],
      (item) => item[name],
      (item) => item[id],
    );

async function labels(call) {
  const lines = new TextDecoder().decode((await call('label.export', { wallet })).bytes).split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

const payments = async (call, of = wallet) => (await call('payment.list', { wallet: of })).payments;
const paymentIds = listing('payment.list', { wallet }, 'payments', 'label');
const deletePayment = (call, id) => call('payment.delete', { id });
/** The name that the recorded Ledger was given. */
const LEDGER_WALLET = 'Vault wsh';
const hasLedgerWallet = async (call) =>
  (await call('wallet.list', {})).wallets.some(({ name }) => name === LEDGER_WALLET);
const handedOut = new Set();

const DRAFT = {
  ...{ step: 0, template: 'multisig', scriptType: 'p2wsh', threshold: 2, keyCount: 3, members: {} },
  ...{ heirThreshold: 1, heirCount: 1, laterThreshold: 1, delay: '1', delayUnit: 'days' },
};

export const WRITES = {
  address: {
    async work(call, told) {
      const label = fresh('address');
      const { address } = await told.step(label, true, () => call('wallet.receive', { wallet, label }));
      expect(handedOut.has(address)).toBe(false);
      handedOut.add(address);
    },
    read: async (call) => byName(await labels(call), ({ label }) => label),
  },
  label: setting(
    (call, label) => call('label.set', { wallet, type: 'tx', ref: '1'.repeat(64), label }),
    async (call) => (await labels(call)).find(({ ref }) => ref === '1'.repeat(64))?.label,
  ),
  'label file': setting(
    (call, label) => {
      const lines = Array.from({ length: 40 }, (_, at) => ({ type: 'tx', ref: String(at).padStart(64, 'f'), label }));
      return call('label.import', {
        wallet,
        content: Buffer.from(lines.map((line) => JSON.stringify(line)).join('\n')),
      });
    },
    // Half a file would read as two values.
    async (call) =>
      [...new Set((await labels(call)).flatMap(({ ref, label }) => (ref.startsWith('ffffffff') ? label : [])))].join(),
  ),
  freeze: setting(
    (call, frozen, { spare }) => call('coin.freeze', { wallet, coins: [spare.outpoint], frozen }),
    async (call) => (await call('coin.list', { wallet })).coins.some(({ frozen }) => frozen),
    () => ++serial % 2 === 0,
  ),
  request: setting(
    (call, sats, { coin }) => call('coin.request', { wallet, address: coin.address, sats }),
    async (call, { coin }) => (await call('coin.receipt', { wallet, address: coin.address })).requestedSats,
    () => 1000 + ++serial,
  ),
  signatures: {
    async work(call, told, stage) {
      const ids = await paymentIds(call);
      for (const old of told.living()) await told.step(old, undefined, () => deletePayment(call, ids[old]));
      const label = fresh('signed');
      const { id } = await told.step(label, 0, () => draft(call, stage, label));
      await acknowledge(call, id);
      for (const [at, key] of KEYS.slice(0, 2).entries())
        await told.step(label, at + 1, () => call('payment.sign', { id, key }));
    },
    read: async (call) =>
      byName(
        await payments(call),
        ({ label }) => label,
        ({ signedBy }) => signedBy.length,
      ),
  },
  'MuSig2 rounds': {
    async work(call, told, { payee }) {
      for (const { id, label } of await payments(call, 'joint'))
        await told.step(label, undefined, () => deletePayment(call, id));
      const [label, recipients] = [fresh('joint'), [{ to: payee, sats: 1_000_000 + serial }]];
      const input = { wallet: 'joint', recipients, feeRateSatPerVb: 2, label };
      const { id } = await told.step(label, 'attempt 1, 2 to go', () => call('spend.create', input));
      await told.step(label, 'attempt 1, 1 to go', () => call('payment.sign', { id, key: 'a', nonceOnly: true }));
      await told.step(label, 'attempt 2, 2 to go', () => call('payment.restart', { id }));
    },
    read: async (call) =>
      byName(
        await payments(call, 'joint'),
        ({ label }) => label,
        ({ musig }) => `attempt ${musig.attempt}, ${musig.waitingFor.length} to go`,
      ),
  },
  'broadcast and bump': {
    async work(call, told, { node, payee }) {
      await node.mine();
      await call('chain.sync', { wallet: 'spender' });
      for (const { id, outcome, versions } of await payments(call, 'spender'))
        if (outcome === 'unsent' && id === versions[0]) await deletePayment(call, id);
      const recipients = [{ to: payee, sats: 10_000 + ++serial }];
      const { id } = await call('spend.create', { wallet: 'spender', recipients, feeRateSatPerVb: 2 });
      await acknowledge(call, id);
      await call('payment.sign', { id, key: 'a' });
      await told.step(`${id} sent`, true, () => call('payment.broadcast', { id }));
      await told.step(`${id} bumped`, true, () => call('spend.bump', { id, feeRateSatPerVb: 9 }));
    },
    async read(call) {
      const entries = (await payments(call, 'spender')).flatMap(({ id, outcome, versions }) => [
        [`${id} sent`, outcome !== 'unsent'],
        [`${id} bumped`, versions.length > 1],
      ]);
      return Object.fromEntries(entries);
    },
  },
  sync: {
    async work(call, told, { node, payee }) {
      const txid = await node.fund((await call('wallet.receive', { wallet: 'spender' })).address, 50_000);
      await node.rpc('generatetoaddress', 1, payee);
      await told.step(txid, true, () => call('chain.sync', { wallet: 'spender' }));
    },
    read: async (call) =>
      byName(
        (await call('chain.history', { wallet: 'spender' })).transactions,
        ({ txid }) => txid,
        (tx) => tx.confirmations > 0,
      ),
  },
  wallet: things('wallet', {
    list: listing('wallet.list', {}, 'wallets', 'name'),
    make: (call, name) =>
      call('wallet.import', {
        name,
        content: Buffer.from(withTestKeys('wsh(sortedmulti(2,@0,@1))', { account: serial })),
      }),
    remove: (call, id) => call('wallet.delete', { wallet: id }),
  }),
  cosigner: setting(
    (call, name) => call('wallet.updateCosigner', { wallet, keyIndex: 0, name }),
    async (call) => (await call('wallet.get', { wallet })).cosigners[0].name,
  ),
  dispute: {
    async work(call, told) {
      await told.step('open', true, () => call('dispute.raise', { wallet, keyIndex: 1 }));
      await told.step('open', false, () => call('dispute.clear', { wallet, keyIndex: 1, explanation: 'A misreading' }));
    },
    read: async (call) => ({ open: (await call('dispute.list', { wallet })).disputes.some(({ cleared }) => !cleared) }),
  },
  key: things('key', {
    list: listing('key.list', {}, 'keys', 'name', 'name'),
    make: (call, name) => call('key.create', { name }),
    remove: (call, name) => call('key.delete', { name }),
  }),
  proof: things('proof', {
    list: listing('proof.list', { wallet }, 'proofs', 'message'),
    make: (call, message) => call('proof.create', { wallet, message }),
    remove: (call, id) => call('proof.delete', { id }),
  }),
  bsms: things('bsms', {
    list: listing('bsms.list', {}, 'setups', 'name'),
    make: (call, name) => call('bsms.start', { name, threshold: 2, signers: 3 }),
    remove: (call, id) => call('bsms.delete', { id }),
  }),
  contact: things('contact', {
    list: listing('contact.list', {}, 'contacts', 'name', 'address'),
    make: async (call, name, { node }) => call('contact.save', { name, address: await node.newAddress() }),
    remove: (call, address) => call('contact.delete', { address }),
  }),
  'payjoin mailbox': things('mailbox', {
    list: async (call) => {
      const { mailboxes } = await call('payjoin.mailboxes', {});
      return byName(
        mailboxes.filter(({ state }) => state === 'listening'),
        ({ label }) => label,
        ({ id }) => id,
      );
    },
    make: (call, label, { directory }) =>
      call('payjoin.open', {
        wallet: 'spender',
        label,
        sats: 20_000,
        directory: directory.url,
        relay: directory.relay,
      }),
    remove: (call, id) => call('payjoin.close', { id }),
  }),
  'payjoin offer': {
    async work(call, told, { peer, directory, joinerCoin }) {
      for (const { id, label } of await payments(call, 'joiner'))
        await told.step(label, undefined, () => deletePayment(call, id));
      const [label, relay] = [fresh('offer'), directory.relay];
      const { uri } = await peer.call('payjoin.open', {
        wallet,
        sats: 20_000 + serial,
        directory: directory.url,
        relay,
      });
      const input = {
        wallet: 'joiner',
        recipients: [{ to: uri }],
        feeRateSatPerVb: 2,
        coins: [joinerCoin.outpoint],
        label,
      };
      const { id } = await told.step(label, 'unsent', () => call('spend.create', input));
      await acknowledge(call, id);
      await call('payment.sign', { id, key: 'a' });
      await told.step(label, 'waiting', () => call('payjoin.post', { id, relay }));
    },
    async read(call) {
      const stateOf = async ({ id, label }) => [label, (await call('payjoin.offer', { id })).state];
      return Object.fromEntries(await Promise.all((await payments(call, 'joiner')).map(stateOf)));
    },
  },
  'Ledger registration': {
    async work(call, told, { ledger }) {
      if (await hasLedgerWallet(call))
        await told.step('registered', undefined, () => call('wallet.delete', { wallet: LEDGER_WALLET }));
      const content = descriptorOf('wsh-register');
      await told.step('registered', 0, () => call('wallet.import', { name: LEDGER_WALLET, content }));
      ledger.play('wsh-register');
      await told.step('registered', 1, () => call('ledger.register', { wallet: LEDGER_WALLET }));
    },
    read: async (call) =>
      (await hasLedgerWallet(call))
        ? { registered: (await call('ledger.registrations', { wallet: LEDGER_WALLET })).keyIndexes.length }
        : {},
  },
  'remote set-up': things('remote', {
    list: listing('remote.list', {}, 'setups', 'name'),
    make: (call, name) => call('remote.startSetup', { name, threshold: 2, keyCount: 3 }),
    remove: (call, setup) => call('remote.abandonSetup', { setup }),
  }),
  "a peer's payment": things('offered', {
    list: paymentIds,
    async make(call, label, stage) {
      const { peer, relay } = stage;
      // Only the newest matters, and reading thousands of old ones would slow each later run.
      for (const { id } of await payments(peer.call)) await deletePayment(peer.call, id);
      relay.events.length = 0;
      await peer.call('remote.share', { id: (await draft(peer.call, stage, label)).id });
      await peer.call('remote.sync', {});
      await call('remote.sync', {});
    },
    remove: deletePayment,
  }),
  'remote name': setting(
    (call, name) => call('remote.configure', { name }),
    async (call) => (await call('remote.settings', {})).name,
  ),
  'set-up draft': setting(
    (call, name) => call('setup.save', { draft: { ...DRAFT, name } }),
    async (call) => (await call('setup.get', {})).draft?.name,
  ),
  'node settings': setting(
    (call, user) => call('node.save', { settings: { user, password: 'unused' } }),
    async (call) => (await call('node.settings', {})).settings.user,
  ),
  'idle lock': setting(
    (call, minutes) => call('session.setIdleLock', { minutes }),
    async (call) => (await call('session.state', {})).idleLockMinutes,
    () => 100 + (++serial % 1000),
  ),
  price: setting(
    (call, perBtc) => call('price.set', { currency: 'EUR', perBtc }),
    async (call) => (await call('price.get', {})).perBtc,
    () => ++serial,
  ),
  explorer: setting(
    (call, url) => call('explorer.set', { url }),
    async (call) => (await call('explorer.get', {})).url,
    () => `https://explorer.test/${++serial}`,
  ),
};

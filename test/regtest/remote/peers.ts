import { afterAll, afterEach, beforeAll, vi } from 'vitest';
import { seal } from '../../../main/remote/nostr/envelope';
import { split } from '../../../main/remote/nostr/parts';
import { listLinks } from '../../../main/services/remote/records';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { startRelay } from '../../support/relay';
import { bytes, fundedWallet, text } from '../payments/rig';

export async function startPerson(name, node, relays, options = {}) {
  const app = await startApp({ env: node.env, ...options });
  await app.call('remote.configure', { name, relays: relays.map(({ url }) => url) });
  return app;
}

/** Everyone syncs in turn until a whole round moves nothing. */
export async function settle(...apps) {
  for (let round = 0; round < 15; round++) {
    let moved = 0;
    for (const app of apps) {
      const { sent, received } = await app.call('remote.sync', {});
      moved += sent + received;
    }
    if (moved === 0) return;
  }
  throw new Error('The peers never came to rest');
}

export async function join(host, guest, wallet, name = wallet) {
  const { invitation, peerId } = await host.call('remote.invite', { wallet });
  const joined = await guest.call('remote.join', { content: bytes(invitation), name });
  await settle(guest, host);
  return { invitation, atHost: peerId, atGuest: joined.id };
}

export async function pair(host, guest, wallet, name = wallet) {
  const ids = await join(host, guest, wallet, name);
  await host.call('remote.accept', { peer: ids.atHost });
  await guest.call('remote.accept', { peer: ids.atGuest });
  await settle(host, guest);
  return ids;
}

export const peersOf = async (app) => (await app.call('remote.list', {})).peers;
export const paymentsOf = async (app, wallet) => (await app.call('payment.list', { wallet })).payments;
export const walletsOf = async (app) => (await app.call('wallet.list', {})).wallets;

/** A real node for the file, and what each test opens closed after it. */
export function useStage() {
  const stage = {
    node: null,
    open: [],
    async relay(options) {
      stage.open.push(await startRelay(options));
      return stage.open.at(-1);
    },
    async person(name, relays, options) {
      stage.open.push(await startPerson(name, stage.node, relays, options));
      return stage.open.at(-1);
    },
    /** A funded wallet at Home, with each guest paired and synced. */
    async wallet(guests = 1, { coins = [1_000_000, 2_000_000], relays } = {}) {
      const used = relays ?? [await stage.relay()];
      const people = [];
      for (const name of ['Home', 'Bank', 'Office'].slice(0, guests + 1)) people.push(await stage.person(name, used));
      const rig = await fundedWallet(people[0], stage.node, { coins });
      const { wallet } = rig;
      for (const guest of people.slice(1)) {
        await pair(people[0], guest, wallet);
        await guest.call('chain.sync', { wallet });
      }
      async function sign(app, id, at) {
        const psbt = text(await app.call('payment.export', { id, format: 'base64' }));
        return app.call('payment.add', { id, content: bytes(await rig.cosigners[at].sign(psbt)) });
      }
      const find = async (app, { txid }) => (await paymentsOf(app, wallet)).find((each) => each.txid === txid);
      return { ...rig, relay: used[0], people, sign, find };
    },
  };
  beforeAll(async () => {
    stage.node = await startBitcoind();
  });
  afterEach(async () => {
    vi.useRealTimers();
    for (const each of stage.open.splice(0).reverse()) await each.close();
  });
  afterAll(() => stage.node.close());
  return stage;
}

export function skipDays(days) {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true, now: Date.now() + days * 86_400_000 });
}

/** Puts a message on the relay as a faulty Quorate might, under the key of `app`'s first pairing or another. */
export async function sayAs(app, relay, message, secretKey) {
  const [link] = await app.app.store.read(listLinks);
  for (const part of split(JSON.stringify(message))) {
    relay.events.push(seal(JSON.stringify(part), secretKey ?? link.secretKey, link.peerKey));
  }
}

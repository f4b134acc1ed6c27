import { startApp } from '../../support/app';
import { bytes } from '../payments/rig';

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
  await guest.call('remote.sync', {});
  await host.call('remote.sync', {});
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

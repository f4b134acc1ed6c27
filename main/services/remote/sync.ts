/** One pass over all pairings: read the relays, act on what came, and send what is owed. */
import { QuorateError, throwIfCancelled } from '../../../shared/errors';
import { GLOBAL } from '../../store/records';
import type { App, Resource } from '../context';
import { nodeProxy } from '../node/settings';
import { collect } from './collect';
import { type Route, relayConnections } from './connections';
import { endOrphans } from './pairing';
import { LINKS, type Link, listGroups, listLinks, readPost } from './records';
import { sendOffers } from './send';
import { chosenRelays, noRelay } from './settings';
import { followIndexes } from './shared-wallet';
import { takeWaiting } from './take';

interface Counts {
  sent: number;
  received: number;
}

const turns: Resource<{ last: Promise<unknown> }> = { lifetime: 'unlocked', open: () => ({ last: Promise.resolve() }) };

function isActive({ ended, peerKey, expiresAt }: Link): boolean {
  return ended !== 'there' && (peerKey !== null || expiresAt >= Date.now());
}

async function receive(app: App, link: Link, route: Route, signal: AbortSignal): Promise<boolean> {
  const post = await app.store.read((reader) => readPost(reader, link.id));
  const { wraps, readAt } = await app.use(relayConnections).read(link, post, route, signal);
  return !link.ended && collect(app, link, wraps, readAt, signal);
}

async function pass(app: App, asked: boolean, signal: AbortSignal): Promise<Counts> {
  throwIfCancelled(signal);
  await endOrphans(app);
  const route = { relays: await app.store.read((reader) => chosenRelays(app, reader)), proxy: await nodeProxy(app) };
  if (asked && route.relays.length === 0) throw noRelay();
  const links = (await app.store.read(listLinks)).filter(isActive);
  const connections = app.use(relayConnections);
  const before = JSON.stringify(connections.status(route.relays));
  connections.keepOnly(asked ? [] : links.map(({ id }) => id), route);

  const counts = { sent: 0, received: 0 };
  // Events that were read and not stored are read again by the next connection.
  const news = await Promise.all(links.map((link) => receive(app, link, route, signal))).catch((error: unknown) => {
    connections.close();
    throw error;
  });
  const reached = links.some(({ id }) => connections.reaches(id));
  for (const { id } of links) counts.received += await takeWaiting(app, id, signal);
  if (counts.received > 0) app.emit({ type: 'changed', topic: 'wallets' });

  const groups = await app.store.read(listGroups);
  for (const link of await app.store.read(listLinks)) {
    const walletId = groups.find(({ id }) => id === link.groupId)?.walletId;
    if (walletId && !link.ended) await followIndexes(app, walletId, link);
  }
  for (const { id } of links) {
    // Read again at the last moment: the peer may just have been removed.
    const link = await app.store.read((reader) => reader.get(LINKS, GLOBAL, id));
    if (!link?.peerKey || !connections.reaches(id)) continue;
    counts.sent += await sendOffers(app, { link, peerKey: link.peerKey, connections, asked, signal });
  }

  const status = connections.status(route.relays);
  if (news.includes(true) || JSON.stringify(status) !== before) app.emit({ type: 'changed', topic: 'remote' });
  if (asked && links.length > 0 && !reached) {
    const problems = status.map(({ problem }) => problem).join(' ');
    throw new QuorateError(
      'remote-unreachable',
      `No relay could be used, so what waits is kept for later. ${problems}`,
    );
  }
  return counts;
}

/** When the user has `asked`, every relay is read afresh and nothing waits for its turn to be sent again. */
export function syncPeers(app: App, asked: boolean, signal: AbortSignal): Promise<Counts> {
  const turn = app.use(turns);
  const run = (): Promise<Counts> => pass(app, asked, signal);
  const done = turn.last.then(run, run);
  turn.last = done;
  return done;
}

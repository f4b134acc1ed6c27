import { z } from 'zod';
import type { NodeSettings } from '../../../shared/api/node';
import { must } from '../../../shared/errors';
import { untrustedCertificates } from '../../chain/electrum/certificates';
import type { AnchorStore } from '../../chain/electrum/headers/anchors';
import { ServerPool } from '../../chain/electrum/pool';
import { type Server, serverOf } from '../../chain/electrum/server';
import { electrumSource } from '../../chain/electrum/source';
import { collection, GLOBAL } from '../../store/records';
import type { App, Resource } from '../context';
import type { SourceChoice } from './choice';

const ANCHORS = collection('chain-anchors', z.array(z.object({ height: z.number(), hash: z.string() })));

/** The connection is kept while the store is open, since it holds the wallets' subscriptions. */
const keptPool: Resource<{ key: string; pool: ServerPool | null }> = {
  lifetime: 'unlocked',
  open: () => ({ key: '', pool: null }),
  close: ({ pool }) => pool?.close(),
};

function newPool({ store, network }: App, servers: Server[]): ServerPool {
  const anchors: AnchorStore = {
    load: async () => (await store.read((reader) => reader.get(ANCHORS, GLOBAL, 'anchors'))) ?? [],
    save: (blocks) => store.write((writer) => writer.put(ANCHORS, GLOBAL, 'anchors', blocks)),
  };
  return new ServerPool(servers, network, anchors);
}

export function hangUp(app: App): void {
  const kept = app.use(keptPool);
  kept.pool?.close();
  kept.pool = null;
}

/** Another process may have changed the settings. */
function poolFor(app: App, servers: Server[]): ServerPool {
  const [kept, key] = [app.use(keptPool), JSON.stringify(servers)];
  if (kept.key !== key) hangUp(app);
  kept.key = key;
  kept.pool ??= newPool(app, servers);
  return kept.pool;
}

export function electrumChoice(app: App, { electrum = [], proxy }: NodeSettings): SourceChoice | null {
  if (electrum.length === 0) return null;
  const servers = electrum.map((setting) => serverOf(setting, proxy));
  return {
    kind: 'electrum',
    address: must(servers[0]).url,
    findings: [],
    open: (options) => electrumSource(poolFor(app, servers), options),
    untrusted: (signal) => untrustedCertificates(servers, signal),
    async tryOut(options, work) {
      const pool = newPool(app, servers);
      try {
        return await work(await electrumSource(pool, options));
      } finally {
        pool.close();
      }
    },
  };
}

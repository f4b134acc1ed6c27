import { type NodeSettings, nodeSettings } from '../../../shared/api/node';
import type { Environment } from '../../../shared/environment';
import { readServerUrl } from '../../chain/electrum/server';
import { notedProxy, noteProxy } from '../../store/proxy-note';
import { collection, GLOBAL } from '../../store/records';
import type { App } from '../context';

const SETTINGS = collection('node-settings', nodeSettings);

const RPC_VARIABLES = ['HOST', 'PORT', 'USER', 'PASSWORD', 'COOKIE'].map((name) => `BITCOIN_RPC_${name}`);

export async function storedSettings(app: App): Promise<NodeSettings> {
  if (!app.unlocked) return {};
  return (await app.store.read((reader) => reader.get(SETTINGS, GLOBAL, 'node'))) ?? {};
}

const proxyOf = ({ proxy }: NodeSettings): string | undefined => proxy?.trim() || undefined;

/** A new proxy is noted first and an old one forgotten last, so that a crash between the two errs towards using it. */
export async function storeSettings(app: App, settings: NodeSettings): Promise<void> {
  if (proxyOf(settings)) noteProxy(app.home, app.network, proxyOf(settings));
  await app.store.write((writer) => writer.put(SETTINGS, GLOBAL, 'node', settings));
  noteProxy(app.home, app.network, proxyOf(settings));
}

/** For a store that was restored, or set up by an earlier release. */
export async function refreshProxyNote(app: App): Promise<void> {
  if (!app.unlocked || app.practice) return;
  const { network } = app;
  noteProxy(app.home, network, proxyOf(await storedSettings(app)));
}

export function overridingVariables(app: App): string[] {
  return app.practice ? [] : ['QUORATE_ELECTRUM', ...RPC_VARIABLES].filter((name) => app.host.env[name]);
}

/** A server keeps the certificate that was trusted for it. */
function namedServers(urls: string, { electrum = [] }: NodeSettings): NodeSettings['electrum'] {
  return urls
    .split(',')
    .map((text) => readServerUrl(text).url)
    .map((url) => electrum.find((stored) => readServerUrl(stored.url).url === url) ?? { url });
}

export function withOverrides(settings: NodeSettings, env: Environment): NodeSettings {
  if (env.QUORATE_ELECTRUM) return { ...settings, electrum: namedServers(env.QUORATE_ELECTRUM, settings) };
  const { BITCOIN_RPC_HOST: host, BITCOIN_RPC_PORT: port, BITCOIN_RPC_COOKIE: cookiePath } = env;
  const { BITCOIN_RPC_USER: user, BITCOIN_RPC_PASSWORD: password } = env;
  const storedHost = port ? settings.host?.replace(/^([^:]+|\[.*\]|https?:\/\/.+):\d+\/?$/, '$1') : settings.host;
  return {
    ...settings,
    ...(RPC_VARIABLES.some((name) => env[name]) && { ownNode: undefined }),
    host: host || storedHost,
    ...(port && { port: /^\d+$/.test(port) ? Number(port) : Number.NaN }),
    // A stored user would otherwise win over the cookie.
    ...(cookiePath && { cookiePath, user: undefined, password: undefined }),
    ...(user && { user }),
    ...(password && { password }),
  };
}

/** The SOCKS proxy that the user set, as `host:port`. Practice and a locked window use that of the user's own stores. */
export async function nodeProxy(app: App): Promise<string | undefined> {
  return app.unlocked && !app.practice ? proxyOf(await storedSettings(app)) : notedProxy(app.home);
}

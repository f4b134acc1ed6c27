import { type NodeSettings, nodeSettings } from '../../../shared/api/node';
import type { Environment } from '../../../shared/environment';
import { collection, GLOBAL } from '../../store/records';
import type { App } from '../context';

const SETTINGS = collection('node-settings', nodeSettings);

const VARIABLES = ['HOST', 'PORT', 'USER', 'PASSWORD', 'COOKIE'].map((name) => `BITCOIN_RPC_${name}`);

export async function storedSettings(app: App): Promise<NodeSettings> {
  if (!app.unlocked) return {};
  return (await app.store.read((reader) => reader.get(SETTINGS, GLOBAL, 'node'))) ?? {};
}

export function storeSettings(app: App, settings: NodeSettings): Promise<void> {
  return app.store.write((writer) => writer.put(SETTINGS, GLOBAL, 'node', settings));
}

export function overridingVariables(app: App): string[] {
  return app.practice ? [] : VARIABLES.filter((name) => app.host.env[name]);
}

export function withOverrides(settings: NodeSettings, env: Environment): NodeSettings {
  const { BITCOIN_RPC_HOST: host, BITCOIN_RPC_PORT: port, BITCOIN_RPC_COOKIE: cookiePath } = env;
  const { BITCOIN_RPC_USER: user, BITCOIN_RPC_PASSWORD: password } = env;
  const storedHost = port ? settings.host?.replace(/^([^:]+|\[.*\]|https?:\/\/.+):\d+\/?$/, '$1') : settings.host;
  return {
    ...settings,
    host: host || storedHost,
    ...(port && { port: /^\d+$/.test(port) ? Number(port) : Number.NaN }),
    // A stored user would otherwise win over the cookie.
    ...(cookiePath && { cookiePath, user: undefined, password: undefined }),
    ...(user && { user }),
    ...(password && { password }),
  };
}

/** The SOCKS proxy that the user set, as `host:port`. */
export async function nodeProxy(app: App): Promise<string | undefined> {
  return (await storedSettings(app)).proxy?.trim() || undefined;
}

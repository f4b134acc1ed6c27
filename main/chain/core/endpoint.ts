import { isIPv6 } from 'node:net';
import type { NodeSettings } from '../../../shared/api/node';
import type { Environment } from '../../../shared/environment';
import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';
import { isPort, normalHost, proxyFor, type Reach, reachOf } from '../../remote/route';

/** Where a node is, and how to get in. */
export interface Endpoint {
  network: Network;
  /** `host:port` */
  address: string;
  reach: Reach;
  tls: boolean;
  certificate: string | undefined;
  proxy: string | undefined;
  login: { user: string; password: string } | { cookiePath: string } | { findCookieWith: Environment };
}

function badSetting(message: string): QuorateError {
  return new QuorateError('node-settings', message);
}

/** Takes a name, an IP address, either with a port, or an http(s) URL with no path. */
function readHost(text: string): { host: string; port: number | undefined; tls: boolean } {
  const match = /^(?:(https?):\/\/)?(\[[0-9a-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?\/?$/i.exec(
    isIPv6(text) ? `[${text}]` : text,
  );
  const host = normalHost(match?.[2]);
  if (match && host) {
    return { host, port: match[3] ? Number(match[3]) : undefined, tls: match[1]?.toLowerCase() === 'https' };
  }
  // The text is not quoted, because a pasted URL may hold a password.
  throw badSetting("The node's address must be a host name or an IP address, with no user, password or path in it.");
}

function checkPort(port: number): number {
  if (isPort(port)) return port;
  throw badSetting("The node's port must be a number from 1 to 65535.");
}

function loginOf(
  { user, password, cookiePath }: NodeSettings,
  reach: Endpoint['reach'],
  env: Environment,
): Endpoint['login'] {
  if (user && password) return { user, password };
  if (user) throw badSetting("The node's user has no password. Enter it, or leave out the user to use the cookie.");
  if (cookiePath) return { cookiePath };
  // This computer's cookie opens this computer's node, so another machine must never be sent it unasked.
  if (reach === 'loopback') return { findCookieWith: env };
  throw badSetting('A node on another computer needs a user and password, or the path of a copy of its cookie.');
}

export function endpointOf(settings: NodeSettings, network: Network, env: Environment): Endpoint {
  const { host, port, tls } = readHost(settings.host?.trim() || '127.0.0.1');
  const reach = reachOf(host);
  const proxy = proxyFor(host, settings.proxy);
  return {
    network,
    address: `${host}:${checkPort(port ?? settings.port ?? NETWORK_FACTS[network].rpcPort)}`,
    reach,
    tls: tls || settings.tls === true,
    certificate: settings.certificate?.trim() || undefined,
    proxy,
    login: loginOf(settings, reach, env),
  };
}

export function endpointFindings({ reach, tls, address }: Endpoint): Finding[] {
  if (reach !== 'network' || tls) return [];
  const message =
    `The node's password and your wallets' addresses cross the network to ${address} unencrypted. ` +
    'Use TLS, a .onion address or an SSH tunnel, unless you trust everything on the way.';
  return [{ code: 'cleartext-password', severity: 'warn', message }];
}

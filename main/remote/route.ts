import { createHmac, randomBytes } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { QuorateError } from '../../shared/errors';

export type Reach = 'loopback' | 'onion' | 'network';

/** The host as a connection would read it, so that `127.1` or `LOCALHOST` is known for what it is. */
export function normalHost(host: string | undefined): string | null {
  try {
    return host ? new URL(`http://${host}`).hostname : null;
  } catch {
    return null;
  }
}

/** An IPv6 address stands in brackets in a URL, and without them in a socket's options. */
export function bareHost(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}

/** `host` is as `normalHost` or a URL gives it. */
export function reachOf(host: string): Reach {
  if (host === 'localhost' || host === '[::1]' || (isIPv4(host) && host.startsWith('127.'))) return 'loopback';
  return /\.onion\.?$/.test(host) ? 'onion' : 'network';
}

export function isPort(port: number): boolean {
  return Number.isInteger(port) && port >= 1 && port <= 65535;
}

/** Gives `host:port`. The proxy is one of the node's settings, whatever uses it. */
export function readProxy(text: string): string {
  const match = /^(?:socks5h?:\/\/)?(\[[0-9a-f:.]+\]|[\w.-]+):(\d+)$/i.exec(text.trim());
  if (!match || !normalHost(match[1])) {
    throw new QuorateError('node-settings', 'The SOCKS proxy must be a host and a port, such as 127.0.0.1:9050.');
  }
  const port = Number(match[2]);
  if (!isPort(port)) throw new QuorateError('node-settings', "The proxy's port must be a number from 1 to 65535.");
  return `${match[1]}:${port}`;
}

/** The proxy by which to reach `host`, given the one that the user set. Tor refuses to connect to this computer. */
export function proxyFor(host: string, setting: string | undefined): string | undefined {
  const proxy = setting?.trim() ? readProxy(setting) : undefined;
  const reach = reachOf(host);
  // Looking the name up without Tor would tell it to the network's DNS server.
  if (reach === 'onion' && !proxy) {
    throw new QuorateError(
      'node-settings',
      "A .onion address is reached through Tor. Set the SOCKS proxy to Tor's, usually 127.0.0.1:9050.",
    );
  }
  return reach === 'loopback' ? undefined : proxy;
}

let runSecret: Buffer | undefined;

/**
 * Tor gives each login a circuit of its own, so no exit sees that the same person uses two servers. A proxy that
 * needs no login does not ask for it.
 */
export function proxyLogin(host: string): { userId: string; password: string } {
  runSecret ??= randomBytes(32);
  const token = createHmac('sha256', runSecret).update(host).digest('hex');
  return { userId: token.slice(0, 16), password: token.slice(16, 32) };
}

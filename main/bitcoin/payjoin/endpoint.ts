import { QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';

function isOnion(url: URL): boolean {
  return url.hostname.endsWith('.onion');
}

function isLoopback(url: URL): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(url.hostname);
}

/** Whoever sits on an unencrypted line could read the signed original, and swap the receiver's output for their own. */
export function checkEndpoint(text: string, network: Network, what = 'endpoint'): URL {
  const refuse = (why: string): never => {
    throw new QuorateError('bad-payjoin-endpoint', `The payjoin ${what} ${why}.`);
  };
  let url: URL;
  try {
    url = new URL(text);
  } catch {
    return refuse('is not a web address');
  }
  const plainIsSafe = isOnion(url) || (network === 'regtest' && isLoopback(url));
  if (url.protocol !== 'https:' && !(url.protocol === 'http:' && plainIsSafe))
    refuse('must be an HTTPS or .onion address');
  if (url.username || url.password) refuse('must not hold a user name or password');
  return url;
}

/** Looking an onion name up in DNS would tell the resolver whom we pay. */
export function checkRoute(endpoint: URL, proxy: string | undefined): void {
  if (isOnion(endpoint) && !proxy) {
    throw new QuorateError(
      'proxy-needed',
      "The receiver is at a .onion address. Set Tor's proxy in the node settings.",
    );
  }
}

import { QuorateError } from '../../shared/errors';
import { reachOf } from './route';

/** A site that the user typed in. `what` begins a sentence, such as "The explorer". */
export function readWebAddress(text: string, what: string, { plainOnLan = false } = {}): URL {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.search || url.hash) {
    throw new QuorateError('bad-url', `${what} must be a plain web address, such as https://example.org.`);
  }
  if (url.protocol === 'http:' && reachOf(url.hostname) === 'network' && !plainOnLan) {
    throw new QuorateError('bad-url', `${what} must use https, unless it is on this computer or a .onion address.`);
  }
  return url;
}

/** With no slash at its end. */
export function siteOf(url: URL): string {
  return url.href.replace(/\/+$/, '');
}

import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { reachOf } from '../route';

function parsed(text: string): URL | null {
  try {
    return new URL(text);
  } catch {
    return null;
  }
}

/** A relay's address in its one spelling. */
export function readRelayUrl(text: string): string {
  const refusal = (why: string): QuorateError => new QuorateError('bad-relay', why);
  const url = parsed(text.trim());
  if (url?.username || url?.password)
    throw refusal("A relay's address is given to cosigners, so it may hold no password.");
  if (!url || !['ws:', 'wss:'].includes(url.protocol) || url.href.includes('#') || url.href.length > 200) {
    throw refusal(
      `"${plainText(text.slice(0, 200))}" is not a relay's address. One looks like wss://relay.example.com.`,
    );
  }
  if (url.protocol === 'ws:' && reachOf(url.hostname) === 'network') {
    throw refusal(`${url.host} must be reached by wss://. Plain ws:// is only for this computer or a .onion address.`);
  }
  return url.pathname === '/' && !url.search ? url.href.slice(0, -1) : url.href;
}

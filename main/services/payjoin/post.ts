import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { cancelled, QuorateError, throwIfCancelled } from '../../../shared/errors';
import { checkRoute } from '../../bitcoin/payjoin/endpoint';
import { refusedByReceiver, type Terms, termsToQuery, wellKnownErrorIn } from '../../bitcoin/payjoin/protocol';
import { socksAgent } from '../../remote/agent';
import { readBody } from './wire';

export interface Line {
  /** SOCKS5, as `host:port`. */
  proxy: string | undefined;
  waitSeconds: number;
  signal: AbortSignal;
}

const OUR_PARAMETERS = [
  'additionalfeeoutputindex',
  'maxadditionalfeecontribution',
  'minfeerate',
  'disableoutputsubstitution',
  'v',
];

function urlWith(endpoint: URL, terms: Terms): URL {
  const url = new URL(endpoint);
  // The receiver's own parameters stay as they are spelled, but it does not get to state ours.
  const theirs = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair && !OUR_PARAMETERS.includes(pair.replace(/=.*/, '')));
  url.search = [...theirs, termsToQuery(terms)].join('&');
  return url;
}

function refusal(status: number, body: string): QuorateError {
  if (status >= 300 && status < 400) {
    return new QuorateError('payjoin-refused', 'The receiver answered with a redirect, which Quorate does not follow.');
  }
  return refusedByReceiver(wellKnownErrorIn(body), { status });
}

/** Posts the original and gives the reply. It follows no redirect, and heeds no proxy variable of the environment. */
export async function postOriginal(endpoint: URL, terms: Terms, psbtBase64: string, line: Line): Promise<string> {
  throwIfCancelled(line.signal);
  checkRoute(endpoint, line.proxy);
  const request = (endpoint.protocol === 'https:' ? https : http).request(urlWith(endpoint, terms), {
    method: 'POST',
    headers: { 'Content-Type': 'text/plain', 'Content-Length': psbtBase64.length },
    // Stated, so that no variable of the environment can turn it off.
    rejectUnauthorized: true,
    agent: line.proxy ? socksAgent(line.proxy, endpoint.hostname) : false,
  });
  let timer: NodeJS.Timeout | undefined;
  const failure = new Promise<never>((_, reject) => {
    const late = `The receiver did not answer within ${line.waitSeconds} seconds.`;
    timer = setTimeout(() => reject(new QuorateError('payjoin-timeout', late)), line.waitSeconds * 1000);
    line.signal.addEventListener('abort', () => reject(cancelled()), { once: true });
    request.on('error', reject);
  });
  try {
    const response = await Promise.race([
      failure,
      new Promise<IncomingMessage>((resolve) => request.on('response', resolve).end(psbtBase64)),
    ]);
    const body = await Promise.race([failure, readBody(response)]);
    if (response.statusCode !== 200) throw refusal(response.statusCode ?? 0, body);
    return body;
  } catch (cause) {
    if (cause instanceof QuorateError) throw cause;
    // A TLS error quotes the names in the receiver's certificate, so its text stays out of the message.
    const message = `No secure connection to the receiver could be made or kept${line.proxy ? ' through the proxy' : ''}.`;
    throw new QuorateError('payjoin-unreachable', message, { cause });
  } finally {
    clearTimeout(timer);
    request.destroy();
  }
}

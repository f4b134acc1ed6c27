import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { groupDigits } from '../../shared/amounts';
import { QuorateError, throwIfCancelled } from '../../shared/errors';
import { agentFor } from './agent';
import { type Deadline, within } from './deadline';
import { connectionFailure, tooLate } from './errors';
import { proxyFor } from './route';

export interface HttpOptions extends Deadline {
  method?: 'GET' | 'POST' | 'PUT';
  headers?: Record<string, string>;
  body?: Uint8Array | string;
  /** The user's SOCKS5 proxy, as `nodeProxy` gives it. Required, so that no caller forgets it. */
  proxy: string | undefined;
  /** A connection to the host that is already open, in place of a new one. */
  tunnel?: Socket;
}

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** TLS runs inside the tunnel, so whoever carries it can neither read nor answer. */
function through(tunnel: Socket, url: URL): https.RequestOptions {
  return url.protocol === 'https:'
    ? { agent: new https.Agent({ socket: tunnel }) }
    : { createConnection: () => tunnel };
}

/**
 * Makes one request, and has `read` take the reply, all within the time limit. It follows no redirect, and heeds no
 * proxy variable of the environment. Fails with `remote-unreachable`, `remote-tls`, `remote-timeout` or `cancelled`.
 */
export async function streamRequest<T>(
  url: URL,
  options: HttpOptions,
  read: (reply: IncomingMessage) => Promise<T>,
): Promise<T> {
  const { method = 'GET', headers, body, proxy, tunnel } = options;
  throwIfCancelled(options.signal);
  const request = (url.protocol === 'https:' ? https : http).request(url, {
    method,
    headers,
    ...(tunnel ? through(tunnel, url) : { agent: agentFor(url, proxy) }),
    // Stated, so that no variable of the environment can turn it off.
    rejectUnauthorized: true,
  });
  const exchange = new Promise<T>((resolve, reject) => {
    request.on('error', reject).on('response', (reply) => read(reply).then(resolve, reject));
    request.end(body);
  });
  try {
    return await within(exchange, options, () => tooLate(url.host));
  } catch (error) {
    throw connectionFailure(url.host, tunnel ? undefined : proxyFor(url.hostname, proxy), error);
  } finally {
    request.destroy();
  }
}

/** `streamRequest` for a reply that fits in memory. A longer one than `maxBytes` fails with `too-large`. */
export function httpRequest(url: URL, options: HttpOptions & { maxBytes: number }): Promise<HttpReply> {
  const { maxBytes } = options;
  return streamRequest(url, options, async (reply) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of reply as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > maxBytes) {
        const message = `${url.host} sent more than the limit of ${groupDigits(maxBytes)} bytes.`;
        throw new QuorateError('too-large', message, { details: { limit: maxBytes } });
      }
      chunks.push(chunk);
    }
    return { status: reply.statusCode ?? 0, headers: reply.headers, body: Buffer.concat(chunks) };
  });
}

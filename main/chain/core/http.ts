import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { cancelled, messageOf, QuorateError } from '../../../shared/errors';
import type { Endpoint } from './endpoint';

/** The listing of a wallet of some 400,000 transactions. */
const MAX_REPLY_BYTES = 512 * 1024 * 1024;

export interface HttpRequest extends EventEmitter {
  abort(): void;
}

export interface Patience {
  /** How long the node may be silent. */
  timeoutMs: number;
  signal: AbortSignal | undefined;
}

function connectionError({ address, proxy, tls }: Endpoint, error: NodeJS.ErrnoException): QuorateError {
  const code = error.code ?? '';
  if (tls && /CERT|TLS|SSL|EPROTO|UNABLE_TO/.test(code)) {
    const advice = "Check that it speaks TLS, and paste its certificate into the node's settings if it is self-signed.";
    return new QuorateError('node-tls', `No trusted TLS connection could be made to ${address} (${code}). ${advice}`);
  }
  if (code === 'ECONNRESET' || code === 'EPIPE') {
    return new QuorateError('node-interrupted', `The connection to the node at ${address} broke off. Try again.`);
  }
  if (code.startsWith('HPE_')) {
    return new QuorateError('node-reply', `What answers at ${address} is not Bitcoin Core's RPC. Check the port.`);
  }
  const message = proxy
    ? `The node at ${address} cannot be reached through the proxy at ${proxy} (${messageOf(error)}). Check that both run.`
    : `No node answers at ${address}. Start Bitcoin Core with server=1, or correct the node's settings.`;
  return new QuorateError('node-unreachable', message);
}

/**
 * Reads a reply as a stream. Given a callback instead, the library's logger parses and rewrites each whole reply, and
 * throws from an event handler, beyond any catch, when one is not what it expects.
 */
export function receive(
  endpoint: Endpoint,
  request: HttpRequest,
  { timeoutMs, signal }: Patience,
): Promise<{ head: IncomingMessage; body: Buffer }> {
  return new Promise((resolve, reject) => {
    const silence = setTimeout(() => {
      const advice = 'It may be busy; try again in a while.';
      fail(new QuorateError('node-timeout', `The node at ${endpoint.address} did not answer in time. ${advice}`));
    }, timeoutMs);
    const cancel = (): void => fail(cancelled());
    function settle(): void {
      clearTimeout(silence);
      signal?.removeEventListener('abort', cancel);
    }
    function fail(error: Error): void {
      settle();
      reject(error);
      request.abort();
    }

    signal?.addEventListener('abort', cancel);
    request.on('error', (error) => fail(connectionError(endpoint, error)));
    request.on('response', (head: IncomingMessage) => {
      const chunks: Buffer[] = [];
      let bytes = 0;
      head.on('error', (error) => fail(connectionError(endpoint, error)));
      head.on('data', (chunk: Buffer) => {
        silence.refresh();
        bytes += chunk.length;
        if (bytes <= MAX_REPLY_BYTES) chunks.push(chunk);
        else fail(new QuorateError('node-reply', 'The node sent more than 512 MiB in one answer, which is too much.'));
      });
      head.on('end', () => {
        settle();
        resolve({ head, body: Buffer.concat(chunks.splice(0)) });
      });
    });
    if (signal?.aborted) cancel();
  });
}

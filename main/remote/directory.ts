import { hasCode, QuorateError } from '../../shared/errors';
import type { GatewayKey } from '../bitcoin/payjoin/v2/mailbox';
import type { BinaryRequest, BinaryResponse } from '../formats/bhttp';
import { httpRequest } from './http';
import { badReply, encapsulate, OHTTP_BYTES, readGatewayKey } from './ohttp';
import { reachOf } from './route';
import { openTunnel } from './tunnel';

/** The way to a payjoin directory. The relay sees who asks, and the directory what is asked. */
export interface Way {
  relay: URL;
  proxy: string | undefined;
  signal: AbortSignal;
}

/** A directory holds a GET open for 30 seconds. */
const TIMEOUT_MS = { GET: 40_000, other: 20_000 };
const MAX_KEYS_BYTES = 4096;

/** The transport's failures, under the codes that version 1 gives them. */
function recoded(error: unknown): never {
  if (hasCode(error, 'too-large')) throw badReply('is too long', error);
  if (hasCode(error, 'remote-timeout')) throw new QuorateError('payjoin-timeout', error.message, { cause: error });
  if (hasCode(error, 'remote-unreachable', 'remote-tls'))
    throw new QuorateError('payjoin-unreachable', error.message, { cause: error });
  throw error;
}

/** Not by OHTTP, which needs the key, but never straight from this computer's address either. */
export async function fetchGatewayKey(directory: URL, { relay, proxy, signal }: Way): Promise<GatewayKey> {
  const options = { proxy, signal, timeoutMs: TIMEOUT_MS.other };
  const hidden = Boolean(proxy) || reachOf(directory.hostname) === 'loopback';
  const tunnel = await openTunnel(relay, directory, options).catch((error: unknown) =>
    hidden && hasCode(error, 'remote-unreachable', 'remote-timeout') ? undefined : recoded(error),
  );
  const headers = { accept: 'application/ohttp-keys' };
  const url = new URL('/.well-known/ohttp-gateway', directory);
  const { status, body } = await httpRequest(url, { ...options, headers, tunnel, maxBytes: MAX_KEYS_BYTES })
    .catch(recoded)
    .finally(() => tunnel?.destroy());
  if (status !== 200) throw badReply(`gives no keys (status ${status})`);
  return readGatewayKey(body);
}

/** A directory's mailboxes. `gateway` follows the directory when it changes its key. */
export class Directory {
  constructor(
    public gateway: GatewayKey,
    private readonly way: Way,
  ) {}

  /** Null for a key that the directory no longer has. */
  private async exchange(request: BinaryRequest): Promise<BinaryResponse | null> {
    const { relay, proxy, signal } = this.way;
    const sealed = await encapsulate(this.gateway, request);
    const { status, headers, body } = await httpRequest(new URL(`/${request.url.origin}/`, relay), {
      method: 'POST',
      headers: { 'content-type': 'message/ohttp-req' },
      body: sealed.body,
      proxy,
      signal,
      timeoutMs: TIMEOUT_MS[request.method === 'GET' ? 'GET' : 'other'],
      maxBytes: OHTTP_BYTES,
    }).catch(recoded);
    if (status === 400 && headers['content-type']?.includes('application/problem+json')) return null;
    if (status === 200) return sealed.open(body);
    throw new QuorateError(
      'payjoin-unreachable',
      `The relay ${relay.host} did not pass the request on (status ${status}).`,
    );
  }

  private async ask(request: BinaryRequest): Promise<BinaryResponse> {
    let response = await this.exchange(request);
    if (!response) {
      this.gateway = await fetchGatewayKey(request.url, this.way);
      response = await this.exchange(request);
    }
    if (!response)
      throw new QuorateError(
        'payjoin-stale-keys',
        `The directory ${request.url.host} refuses the key that it gives out.`,
      );
    if (response.status >= 200 && response.status < 300) return response;
    throw new QuorateError(
      'payjoin-directory-refused',
      `The directory ${request.url.host} refused (status ${response.status}).`,
      {
        details: { status: response.status },
      },
    );
  }

  /** Waits for up to half a minute. Null while the mailbox is empty. Reading leaves a message where it is. */
  async read(url: URL): Promise<Uint8Array | null> {
    const { status, body } = await this.ask({ method: 'GET', url });
    return status === 200 ? body : null;
  }

  /** A mailbox keeps its first message, and drops any other without a word, so a repeat does no harm. */
  async post(url: URL, body: Uint8Array, method: 'POST' | 'PUT' = 'POST'): Promise<void> {
    await this.ask({ method, url, body });
  }
}

/** One key's connection to one relay: NIP-01, and NIP-42 when the relay asks. */
import { once } from 'node:events';
import { makeAuthEvent } from 'nostr-tools/nip42';
import { finalizeEvent } from 'nostr-tools/pure';
import WebSocket from 'ws';
import { z } from 'zod';
import { hasCode, QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { agentFor } from '../agent';
import { within } from '../deadline';
import { connectionFailure, tooLate } from '../errors';
import { proxyFor } from '../route';
import { GIFT_WRAP, MAX_EVENT_BYTES, type Wrap, wrapId, wrapSchema } from './envelope';
import { readJson } from './json';
import { publicKeyOf } from './keys';

const CONNECT_MS = 20_000;
const REPLY_MS = 10_000;
const PAGE_MS = 60_000;
const PAGE_EVENTS = 200;
/** What we ask of one relay between two calls of `take`. One that sends twice as much is cut off. */
const MAX_EVENTS = 5_000;
const MAX_BYTES = 64 * 1024 * 1024;
const LIVE = 'live';

const frameSchema = z.tuple([z.string(), z.string()], z.unknown());
const datedSchema = wrapSchema.pick({ created_at: true });

export class Relay {
  private readonly waiting = new Map<string, (failure?: QuorateError) => void>();
  private readonly arrived = new Map<string, Wrap>();
  private traffic = { events: 0, bytes: 0 };
  private page = { id: '', oldest: 0, events: 0 };
  private challenge: string | undefined;
  private proof: Promise<void> | undefined;
  private failure: QuorateError | undefined;

  private constructor(
    readonly url: string,
    private readonly socket: WebSocket,
    private readonly secretKey: string,
  ) {
    const lost = (): void => this.close(new QuorateError('remote-unreachable', `${url} closed the connection.`));
    socket
      .on('message', (data) => this.read(String(data)))
      .on('error', lost)
      .on('close', lost);
  }

  static async open(url: string, secretKey: string, proxy: string | undefined, signal: AbortSignal): Promise<Relay> {
    const target = new URL(url);
    const options = { agent: agentFor(target, proxy), maxPayload: 4 * MAX_EVENT_BYTES, perMessageDeflate: false };
    const relay = new Relay(url, new WebSocket(url, options), secretKey);
    try {
      await within(once(relay.socket, 'open'), { timeoutMs: CONNECT_MS, signal }, () => tooLate(url));
      return relay;
    } catch (error) {
      relay.close();
      throw connectionFailure(url, proxyFor(target.hostname, proxy), error);
    }
  }

  get isOpen(): boolean {
    return !this.failure;
  }

  /** Gathers what is stored for our key from `since`, in seconds, and from then on whatever comes. */
  async listen(since: number, signal: AbortSignal): Promise<void> {
    const filter = { kinds: [GIFT_WRAP], '#p': [publicKeyOf(this.secretKey)], since };
    await this.ask(LIVE, ['REQ', LIVE, { ...filter, limit: 1 }], PAGE_MS, signal);
    // A relay may give fewer than were asked for, so only an empty page is the end.
    for (let until: number | undefined, number = 0; until === undefined || until >= since; number++) {
      const page = { id: `page${number}`, oldest: until ?? Number.POSITIVE_INFINITY, events: 0 };
      this.page = page;
      await this.ask(page.id, ['REQ', page.id, { ...filter, until, limit: PAGE_EVENTS }], PAGE_MS, signal);
      this.socket.send(JSON.stringify(['CLOSE', page.id]));
      // Failing here would shut a full relay out for good. Peers send again whatever lies in the older pages.
      if (page.events === 0 || this.load >= 1) return;
      // The last second of a page may have more events, so it is asked for once again.
      until = page.oldest === until ? until - 1 : page.oldest;
    }
  }

  /** What has come since the last call, by `wrapId`. */
  take(): Map<string, Wrap> {
    const taken = new Map(this.arrived);
    this.arrived.clear();
    this.traffic = { events: 0, bytes: 0 };
    return taken;
  }

  /** Fails with `relay-refused`, after which the connection can still be used, or with another code, after which not. */
  publish(wrap: Wrap, signal: AbortSignal): Promise<void> {
    return this.ask(wrap.id, ['EVENT', wrap], REPLY_MS, signal);
  }

  close(failure = new QuorateError('remote-unreachable', `The connection to ${this.url} was closed.`)): void {
    this.failure ??= failure;
    for (const settle of this.waiting.values()) settle(this.failure);
    this.socket.terminate();
  }

  private get load(): number {
    return Math.max(this.traffic.events / MAX_EVENTS, this.traffic.bytes / MAX_BYTES);
  }

  private async ask(id: string, frame: unknown[], timeoutMs: number, signal: AbortSignal): Promise<void> {
    try {
      await this.exchange(id, frame, timeoutMs, signal);
    } catch (error) {
      if (!hasCode(error, 'relay-refused') || !error.details?.wantsProof || !this.challenge) throw error;
      const event = finalizeEvent(makeAuthEvent(this.url, this.challenge), Buffer.from(this.secretKey, 'hex'));
      this.proof ??= this.exchange(event.id, ['AUTH', event], REPLY_MS, signal);
      await this.proof;
      await this.exchange(id, frame, timeoutMs, signal);
    }
  }

  private async exchange(id: string, frame: unknown[], timeoutMs: number, signal: AbortSignal): Promise<void> {
    if (this.failure) throw this.failure;
    const reply = new Promise<void>((resolve, reject) => {
      this.waiting.set(id, (failure) => (failure ? reject(failure) : resolve()));
    });
    this.socket.send(JSON.stringify(frame));
    try {
      await within(reply, { timeoutMs, signal }, () => tooLate(this.url));
    } catch (error) {
      if (hasCode(error, 'remote-timeout')) this.close(error);
      throw error;
    } finally {
      this.waiting.delete(id);
    }
  }

  private refusal(reason: unknown): QuorateError {
    const words = typeof reason === 'string' ? plainText(reason.slice(0, 100)) : '';
    const details = { wantsProof: /^(auth-required|restricted):/.test(words) };
    return new QuorateError('relay-refused', `${this.url} refused, saying "${words}".`, { details });
  }

  private read(text: string): void {
    const [type, id = '', value, reason] = readJson(text, frameSchema) ?? [];
    this.traffic.bytes += text.length;
    if (type === 'EVENT') this.traffic.events++;
    if (this.load > 2) {
      this.close(new QuorateError('relay-flood', `${this.url} sent more than Quorate takes at one time.`));
    } else if (type === 'EVENT') this.gather(id, value);
    else if (type === 'AUTH') this.challenge = id;
    else if (type === 'EOSE') this.waiting.get(id)?.();
    else if (type === 'OK') this.waiting.get(id)?.(value === true ? undefined : this.refusal(reason));
    else if (type === 'CLOSED' && this.waiting.has(id)) this.waiting.get(id)?.(this.refusal(value));
    else if (type === 'CLOSED' && id === LIVE) this.close(this.refusal(value));
  }

  private gather(subscription: string, event: unknown): void {
    const wrap = wrapSchema.safeParse(event).data;
    if (wrap) this.arrived.set(wrapId(wrap), wrap);
    const time = datedSchema.safeParse(event).data?.created_at;
    if (subscription !== this.page.id || time === undefined) return;
    this.page.events++;
    this.page.oldest = Math.min(this.page.oldest, time);
  }
}

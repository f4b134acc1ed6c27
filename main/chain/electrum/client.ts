import type { Socket } from 'node:net';
import { type ZodType, z } from 'zod';
import { cancelled, must, type QuorateError, throwIfCancelled } from '../../../shared/errors';
import { untilCancelled } from '../../remote/deadline';
import { openSocket } from '../../remote/socket';
import { connectionError, oddReply, Refused, serverError } from './errors';
import { BadMessage, type Message, MessageReader } from './messages';
import type { Server } from './server';

export const hash = z.string().regex(/^[0-9a-f]{64}$/);
export const hexBytes = z
  .string()
  .refine((text) => text.length % 2 === 0 && !/[^0-9a-f]/i.test(text))
  .transform((text) => Buffer.from(text, 'hex'));

export const GREETING_MS = { loopback: 5_000, network: 8_000, onion: 30_000 };
const CALL_MS = { loopback: 30_000, network: 30_000, onion: 90_000 };
/** Enough to hide the round trip, and too few to look like a flood. */
const BATCHES_IN_FLIGHT = 4;

export interface ManyOptions {
  signal?: AbortSignal;
  /** For calls with long answers. */
  batchSize?: number;
  onProgress?(fraction: number): void;
}

interface Waiting {
  method: string;
  resolve(answer: unknown): void;
  reject(error: QuorateError): void;
}

/** JSON-RPC over one socket. The first fault of the connection ends it, and fails every call. */
export class Client {
  /** Why the connection ended. */
  failure: QuorateError | null = null;
  batchSize = 100;
  onNotice: ((method: string, parameters: unknown[]) => void) | undefined;
  private readonly waiting = new Map<number, Waiting>();
  private lastId = 0;

  private constructor(
    readonly server: Server,
    private readonly socket: Socket,
    signal: AbortSignal,
  ) {
    const end = (): void => this.close(cancelled());
    signal.addEventListener('abort', end);
    socket.on('close', () => signal.removeEventListener('abort', end));
    const reader = new MessageReader();
    socket.on('data', (chunk: Buffer) => {
      try {
        for (const message of reader.read(chunk)) this.take(message);
      } catch (error) {
        this.close(oddReply(server, error instanceof BadMessage ? error.message : 'a notice of the wrong form', error));
      }
    });
    socket.on('close', () => this.close(serverError(server, 'node-interrupted', 'hung up. Try again.')));
  }

  static async connect(server: Server, signal: AbortSignal): Promise<Client> {
    try {
      return new Client(server, await openSocket(server, { timeoutMs: GREETING_MS[server.reach], signal }), signal);
    } catch (error) {
      throw connectionError(server, error);
    }
  }

  close(reason: QuorateError): void {
    this.failure ??= reason;
    this.socket.destroy();
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.waiting.clear();
  }

  async call<T>(method: string, parameters: unknown[], schema: ZodType<T>, timeoutMs?: number): Promise<T> {
    const [answer] = await this.send(method, [parameters], timeoutMs);
    const checked = this.check(method, answer, schema);
    if (checked instanceof Refused) throw checked;
    return checked;
  }

  /** One call for each list of parameters, in batches. */
  async tryMany<T>(
    method: string,
    calls: readonly unknown[][],
    schema: ZodType<T>,
    { signal, batchSize = this.batchSize, onProgress }: ManyOptions = {},
  ): Promise<(T | Refused)[]> {
    const size = Math.min(batchSize, this.batchSize);
    const answers: (T | Refused)[] = [];
    let [next, done] = [0, 0];
    const sendBatches = async (): Promise<void> => {
      while (next < calls.length) {
        throwIfCancelled(signal);
        const start = next;
        next += size;
        const batch = calls.slice(start, next);
        for (const [at, answer] of (await this.send(method, batch)).entries()) {
          // A server limits the size of a whole batch's answer, so a call that fails in one may work alone.
          const overflowed = batch.length > 1 && answer instanceof Refused && answer.says(/too large/i);
          const [final] = overflowed ? await this.send(method, [must(batch[at])]) : [answer];
          answers[start + at] = this.check(method, final, schema);
        }
        done += batch.length;
        if (calls.length > size) onProgress?.(done / calls.length);
      }
    };
    try {
      await untilCancelled(Promise.all(Array.from({ length: BATCHES_IN_FLIGHT }, sendBatches)), signal);
    } finally {
      next = calls.length;
    }
    return answers;
  }

  async callMany<T>(
    method: string,
    calls: readonly unknown[][],
    schema: ZodType<T>,
    options?: ManyOptions,
  ): Promise<T[]> {
    return (await this.tryMany(method, calls, schema, options)).map((answer) => {
      if (answer instanceof Refused) throw answer;
      return answer;
    });
  }

  private check<T>(method: string, answer: unknown, schema: ZodType<T>): T | Refused {
    if (answer instanceof Refused) return answer;
    const parsed = schema.safeParse(answer);
    if (parsed.success) return parsed.data;
    throw oddReply(this.server, `an answer to ${method} of the wrong form`, parsed.error);
  }

  private async send(
    method: string,
    calls: readonly unknown[][],
    timeoutMs = CALL_MS[this.server.reach],
  ): Promise<unknown[]> {
    if (this.failure) throw this.failure;
    const requests = calls.map((params) => ({ jsonrpc: '2.0', id: ++this.lastId, method, params }));
    const answers = requests.map(
      ({ id }) => new Promise((resolve, reject) => void this.waiting.set(id, { method, resolve, reject })),
    );
    const timer = setTimeout(
      () => this.close(serverError(this.server, 'node-timeout', 'did not answer in time.')),
      timeoutMs,
    );
    this.socket.write(`${JSON.stringify(requests.length === 1 ? requests[0] : requests)}\n`);
    try {
      return await Promise.all(answers);
    } finally {
      clearTimeout(timer);
    }
  }

  private take(message: Message): void {
    if ('method' in message) {
      this.onNotice?.(message.method, message.parameters);
      return;
    }
    const { id } = message;
    const call = id === null ? undefined : this.waiting.get(id);
    if (id === null || !call) throw new BadMessage(id === null ? 'an error for no call' : 'an answer to no call');
    this.waiting.delete(id);
    call.resolve('refusal' in message ? new Refused(this.server, call.method, message.refusal) : message.result);
  }
}

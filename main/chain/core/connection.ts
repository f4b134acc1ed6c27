import { type ZodType, z } from 'zod';
import { hasCode, QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS, NETWORKS } from '../../../shared/networks';
import { plainText } from '../../../shared/text';
import type { OpenOptions } from '../source';
import { pause } from '../task';
import type { Endpoint } from './endpoint';
import { isRefusal, RPC } from './errors';
import { count, fraction, hash, readAnswer } from './replies';
import { type Command, openTransport, type Transport } from './transport';

export interface CallOptions {
  timeoutMs?: number;
  /** For a call that does work: it is not sent again once it may have arrived. */
  once?: boolean;
}

export interface ChainInfo {
  height: number;
  hash: string;
  medianTime: number;
  /** The first block that a pruned node still has; null if it does not prune. */
  pruneHeight: number | null;
  catchingUp: boolean;
  progress: number;
}

interface Line extends OpenOptions {
  endpoint: Endpoint;
  transport: Transport;
  wallet?: string;
}

const TIMEOUT_MS = 60_000;
const HASTY_TIMEOUT_MS = { loopback: 3_000, network: 5_000, onion: 20_000 };

/** How long to keep waiting out each failure. A node that is starting will answer; one that is off may not. */
const BACK_OFF_BUDGET_MS: Record<string, number> = {
  'node-starting': 30_000,
  'node-busy': 30_000,
  'node-unreachable': 3_000,
  'node-interrupted': 3_000,
};

const blockchainInfo = z.object({
  chain: z.string(),
  blocks: count,
  headers: count,
  bestblockhash: hash,
  mediantime: count,
  verificationprogress: fraction,
  initialblockdownload: z.boolean(),
  pruneheight: count.optional(),
});

async function sendOnce(line: Line, commands: readonly Command[], timeoutMs?: number): Promise<unknown[]> {
  const usual = line.patient === false ? HASTY_TIMEOUT_MS[line.endpoint.reach] : TIMEOUT_MS;
  const answers = await line.transport(commands, line.wallet, { signal: line.signal, timeoutMs: timeoutMs ?? usual });
  const [first] = answers;
  if (isRefusal(first, RPC.warmingUp)) {
    throw new QuorateError('node-starting', `The node is still starting (${first.reason}). Try again in a while.`);
  }
  return answers;
}

/** Another chain's node would show a false balance, and be told of a wallet that is none of its business. */
async function checkChain(line: Line): Promise<ChainInfo> {
  const [answer] = await sendOnce({ ...line, wallet: undefined }, [['getblockchaininfo']]);
  const info = readAnswer('getblockchaininfo', answer, blockchainInfo);
  const { network, address } = line.endpoint;
  if (info.chain !== NETWORK_FACTS[network].coreChain) {
    const theirs =
      NETWORKS.find((name) => NETWORK_FACTS[name].coreChain === info.chain) ?? plainText(info.chain.slice(0, 20));
    throw new QuorateError(
      'wrong-network',
      `The node at ${address} is on ${theirs}, and Quorate is on ${network}. Connect to a ${network} node, or switch network.`,
      { details: { expected: network, found: theirs } },
    );
  }
  return {
    height: info.blocks,
    hash: info.bestblockhash,
    medianTime: info.mediantime,
    pruneHeight: info.pruneheight ?? null,
    // A regtest chain on which nobody has mined today calls itself unfinished.
    catchingUp: info.headers > info.blocks + 1 || (info.initialblockdownload && network !== 'regtest'),
    progress: info.verificationprogress,
  };
}

async function withBackOff<T>(line: Line, once: boolean, attempt: (again: boolean) => Promise<T>): Promise<T> {
  let waitedMs = 0;
  let cookieReread = 'user' in line.endpoint.login;
  for (let again = false; ; again = true) {
    try {
      return await attempt(again);
    } catch (error) {
      // The node may have restarted between our reading its cookie and using it.
      if (hasCode(error, 'node-auth') && !cookieReread) {
        cookieReread = true;
        continue;
      }
      const mayRepeat = line.patient !== false && !(once && hasCode(error, 'node-interrupted'));
      const budgetMs = error instanceof QuorateError && mayRepeat ? (BACK_OFF_BUDGET_MS[error.code] ?? 0) : 0;
      if (waitedMs >= budgetMs) throw error;
      const waitMs = Math.min(waitedMs + 100, 2_000);
      await pause(waitMs, line.signal);
      waitedMs += waitMs;
    }
  }
}

/** A node whose chain has just been checked. Open one for each piece of work; there is nothing to close. */
export class Connection {
  /** As of connecting. */
  readonly info: ChainInfo;
  /** Truly private, so that printing a connection shows no password. */
  readonly #line: Line;

  private constructor(line: Line, info: ChainInfo) {
    this.#line = line;
    this.info = info;
  }

  static async open(endpoint: Endpoint, options: OpenOptions = {}): Promise<Connection> {
    const line = { ...options, endpoint, transport: await openTransport(endpoint) };
    return new Connection(line, await withBackOff(line, false, () => checkChain(line)));
  }

  /** The same node, with calls sent to one of its wallets, or with other patience. */
  with(changes: OpenOptions & { wallet?: string }): Connection {
    return new Connection({ ...this.#line, ...changes }, this.info);
  }

  /** Each answer is an unchecked result or a `Refusal`, for `readAnswer`. */
  async batch(commands: readonly Command[], { timeoutMs, once = false }: CallOptions = {}): Promise<unknown[]> {
    if (commands.length === 0) return [];
    return withBackOff(this.#line, once, async (again) => {
      // What answers after a break need not be the node that answered before it.
      if (again) await checkChain(this.#line);
      return sendOnce(this.#line, commands, timeoutMs);
    });
  }

  async call<T>(method: string, parameters: readonly unknown[], schema: ZodType<T>, options?: CallOptions): Promise<T> {
    const [answer] = await this.batch([[method, ...parameters]], options);
    return readAnswer(method, answer, schema);
  }

  /** One call for each list of parameters. What the node does not know of is null. */
  async lookUp<T>(method: string, calls: readonly (readonly unknown[])[], schema: ZodType<T>): Promise<(T | null)[]> {
    const found: (T | null)[] = [];
    for (let start = 0; start < calls.length; start += 500) {
      const commands = calls.slice(start, start + 500).map((parameters): Command => [method, ...parameters]);
      for (const answer of await this.batch(commands)) {
        found.push(isRefusal(answer, RPC.notFound) ? null : readAnswer(method, answer, schema));
      }
    }
    return found;
  }
}

import { type Agent, Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { z } from 'zod';
import { must, QuorateError } from '../../../shared/errors';
import { cookiePaths, readCookie } from './cookie';
import type { Endpoint } from './endpoint';
import { oddReply, Refusal } from './errors';
import { type HttpRequest, type Patience, receive } from './http';
import { parseLargeJson } from './large-json';

export type Command = readonly [method: string, ...parameters: unknown[]];

/** The library's HTTP layer as it is, which its own types misdescribe. */
interface LibraryHttp {
  post(options: object): HttpRequest;
  postAsync(options: { body: string }): Promise<Buffer>;
}

/** The library's default logger prints whole requests, descriptors included, when DEBUG is set. */
const SILENT = { debug: (): void => undefined };
/** The library's parser is plain JavaScript that never yields, so it gets only replies that it reads in a moment. */
const SMALL_REPLY_BYTES = 64 * 1024;

const failure = z.object({ code: z.number(), message: z.string() });
const envelopes = z.array(z.object({ result: z.unknown(), error: failure.nullable() }));

async function parseLargeReply(body: Buffer): Promise<unknown[]> {
  const replies = envelopes.parse(await parseLargeJson(body));
  return replies.map(({ result, error }) => (error ? Object.assign(new Error(), error) : result));
}

/** An agent of our own, because the global one may be set to follow HTTP_PROXY. */
async function agentFor({ address, proxy, tls }: Endpoint): Promise<Agent> {
  if (proxy) return (await import('../../remote/agent')).socksAgent(proxy, address, { keepAlive: true });
  return tls ? new HttpsAgent({ keepAlive: true }) : new HttpAgent();
}

/** The cookie is read for every request, because a restart changes it. `advice` is what to say if the node refuses. */
async function credentials({ login, network }: Endpoint): Promise<{ auth: object | undefined; advice: string }> {
  if ('user' in login) {
    return { auth: { user: login.user, pass: login.password }, advice: 'Check the user and password.' };
  }
  const paths = 'cookiePath' in login ? [login.cookiePath] : await cookiePaths(network, login.findCookieWith);
  const cookie = await readCookie(paths);
  const next = "Name its .cookie file, or a user and password, in the node's settings.";
  // With no cookie the request still goes, to tell a stopped node from one that keeps its cookie elsewhere.
  if (!cookie) return { auth: undefined, advice: `There is no readable cookie at ${paths[0]}. ${next}` };
  return { auth: { user: cookie.user, pass: cookie.password }, advice: `The cookie is not this node's. ${next}` };
}

function statusError({ address }: Endpoint, status: number | undefined, loginAdvice: string): QuorateError {
  const node = `The node at ${address}`;
  if (status === 401) return new QuorateError('node-auth', `${node} did not let Quorate in. ${loginAdvice}`);
  if (status === 403) {
    return new QuorateError('node-forbidden', `${node} forbids this call. Check its rpcallowip and rpcwhitelist.`);
  }
  if (status === 503) return new QuorateError('node-busy', `${node} is too busy to answer. Try again in a while.`);
  if (status === 502 || status === 504) {
    return new QuorateError('node-interrupted', `${node} is behind a server that lost touch with it. Try again.`);
  }
  return new QuorateError('node-reply', `${node} answered HTTP ${status}, unlike Bitcoin Core. Check its address.`);
}

/** Sends commands in one request, once. Each answer is the command's result or a `Refusal`. */
export type Transport = (
  commands: readonly Command[],
  wallet: string | undefined,
  patience: Patience,
) => Promise<unknown[]>;

/** Loaded late: it takes longer to load than most commands that need no node take to run. */
export async function loadRpcClient(): Promise<typeof import('bitcoin-core')> {
  return (await import('bitcoin-core')).default;
}

export async function openTransport(endpoint: Endpoint): Promise<Transport> {
  const Client = await loadRpcClient();
  const agent = await agentFor(endpoint);
  const host = `${endpoint.tls ? 'https' : 'http'}://${endpoint.address}`;

  return async (commands, wallet, patience) => {
    const what = must(commands.at(-1))[0];
    const { auth, advice } = await credentials(endpoint);
    const client = new Client({ host, logger: SILENT, timeout: 0 });
    const http = client.request as unknown as LibraryHttp;
    http.postAsync = async (options) => {
      const request = http.post({
        body: options.body,
        auth,
        // The library neither encodes a wallet's name nor routes every wallet call to it.
        uri: wallet === undefined ? '/' : `/wallet/${encodeURIComponent(wallet)}`,
        // Otherwise HTTP_PROXY, or wherever a redirect points, is handed the password and the descriptors.
        proxy: false,
        followRedirect: false,
        agent,
        ca: endpoint.certificate,
        rejectUnauthorized: true,
      });
      const { head, body } = await receive(endpoint, request, patience);
      if (head.statusCode !== 200) throw statusError(endpoint, head.statusCode, advice);
      return body;
    };
    const parseSmallReply = client.parser.rpc.bind(client.parser);
    client.parser.rpc = (body: Buffer) =>
      body.length > SMALL_REPLY_BYTES
        ? parseLargeReply(body)
        : parseSmallReply({ statusCode: 200, headers: {}, body: body.toString() });

    const batch = commands.map(([method, ...parameters]) => ({ method, parameters }));
    const answers = await client.command(batch).catch((error: unknown) => {
      throw error instanceof QuorateError ? error : oddReply(what, error);
    });
    if (!Array.isArray(answers) || answers.length !== commands.length) throw oddReply(what);
    return answers.map((answer: unknown, index) => {
      if (!(answer instanceof Error)) return answer;
      const refused = failure.safeParse(answer);
      if (!refused.success) throw oddReply(what, answer);
      return new Refusal(must(commands[index])[0], refused.data.code, refused.data.message);
    });
  };
}

import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Reply } from '../../../shared/api';
import { fromWire, toWire } from '../../../shared/api/wire';
import { QuorateError } from '../../../shared/errors';
import { LIMITS, tooLarge } from '../../../shared/limits';
import type { Application } from '../../services/application';
import { PageCalls, refusal } from '../calls';
import { readPage, SAFE_HEADERS } from '../pages';

/** The largest file that we read, in base64, with room for the rest of the call. */
const MAX_BODY_BYTES = LIMITS.table.bytes * 1.4;

const STATUS: Record<string, number> = {
  'bad-token': 401,
  'foreign-origin': 403,
  'foreign-host': 403,
  'not-found': 404,
  'too-large': 413,
  'bad-request': 400,
};

function send(response: ServerResponse, status: number, reply: Reply): void {
  response.writeHead(status, { ...SAFE_HEADERS, 'content-type': 'application/json' }).end(toWire(reply));
}

async function readBody(request: IncomingMessage): Promise<unknown> {
  if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES)) throw tooLarge('table');
  const chunks: Buffer[] = [];
  for await (const chunk of request) chunks.push(chunk);
  try {
    return fromWire(Buffer.concat(chunks).toString());
  } catch (cause) {
    throw new QuorateError('bad-request', 'The request is not JSON.', { cause });
  }
}

/** Host stops a site that points its own name at 127.0.0.1; Origin stops any other site's page. */
function checkSource({ headers }: IncomingMessage, port: number): void {
  if (headers.host !== `127.0.0.1:${port}` && headers.host !== `localhost:${port}`) {
    throw new QuorateError('foreign-host', 'Quorate answers only at the address that it printed.');
  }
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) {
    throw new QuorateError('foreign-origin', 'Quorate answers only its own page.');
  }
}

/** The token keeps out other users and programs on this computer. It is no cookie, which other ports would be sent. */
function checkToken(given: string | null | undefined, token: string): void {
  const [a, b] = [Buffer.from(given ?? ''), Buffer.from(token)];
  if (a.length === b.length && timingSafeEqual(a, b)) return;
  throw new QuorateError('bad-token', 'Open the whole address that Quorate printed when it started, with its token.');
}

/** Shows the renderer in a browser on this computer. */
export async function serve(application: Application, wantedPort: number): Promise<{ url: string; close(): void }> {
  const token = randomBytes(32).toString('base64url');
  const calls = new PageCalls(application);

  async function answerApi(route: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    checkToken(request.headers.authorization?.replace(/^Bearer /, ''), token);
    if (route === 'POST /api/call') return send(response, 200, await calls.answer(await readBody(request)));
    if (route === 'POST /api/cancel') {
      calls.cancel(await readBody(request));
      return send(response, 200, { ok: true, value: {} });
    }
    if (route !== 'GET /api/events') throw new QuorateError('not-found', 'There is no such route.');
    response.writeHead(200, { ...SAFE_HEADERS, 'content-type': 'application/x-ndjson' }).flushHeaders();
    response.on(
      'close',
      application.subscribe((event) => response.write(`${toWire(event)}\n`)),
    );
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    checkSource(request, (server.address() as AddressInfo).port);
    const url = new URL(request.url ?? '/', 'http://127.0.0.1');
    if (url.pathname.startsWith('/api/')) return answerApi(`${request.method} ${url.pathname}`, request, response);
    // Scripts, styles and fonts are the same for everybody, and a browser fetches them without the token.
    if (!url.pathname.startsWith('/assets/')) checkToken(url.searchParams.get('token'), token);
    const page = await readPage(url.pathname);
    if (!page) throw new QuorateError('not-found', 'There is no such page.');
    response.writeHead(200, page.headers).end(page.body);
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => {
      application.app.log.note('a browser request was refused', error);
      send(response, (error instanceof QuorateError && STATUS[error.code]) || 500, refusal(error));
    });
  });
  try {
    await once(server.listen(wantedPort, '127.0.0.1'), 'listening');
  } catch (cause) {
    throw new QuorateError(
      'port-unavailable',
      `Port ${wantedPort} is in use or not allowed. Choose another with --port.`,
      { cause },
    );
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

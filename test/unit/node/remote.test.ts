import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { httpRequest } from '../../../main/remote/http';
import { startSocks } from '../../regtest/node/servers';
import { codeOf } from '../../support/app';

const server = createServer((request, response) => {
  if (request.url === '/moved') response.writeHead(302, { location: '/' }).end();
  else if (request.url === '/long') response.end(Buffer.alloc(101));
  else if (request.url === '/slow') response.write('.');
  else request.pipe(response);
});
let port;
let socks;
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  ({ port } = server.address());
  socks = await startSocks(port);
});
afterAll(() => {
  socks.close();
  server.close().closeAllConnections();
});

const ask = (path, options = {}, host = '127.0.0.1') =>
  httpRequest(new URL(`http://${host}:${port}${path}`), {
    proxy: undefined,
    timeoutMs: 10_000,
    maxBytes: 100,
    ...options,
  });

test('the proxy resolves every name but this computer, and .onion is refused without one', async () => {
  const options = { proxy: `127.0.0.1:${socks.port}`, method: 'POST', body: 'hello' };
  for (const host of ['127.0.0.1', 'test.onion']) expect(String((await ask('/', options, host)).body)).toBe('hello');
  expect(socks.names).toEqual(['test.onion']);
  expect(await codeOf(ask('/', {}, 'test.onion'))).toBe('node-settings');
});

test('a redirect is not followed, and a reply has limits of size and time', async () => {
  expect((await ask('/moved')).status).toBe(302);
  expect(await codeOf(ask('/long'))).toBe('too-large');
  expect(await codeOf(ask('/slow', { timeoutMs: 100 }))).toBe('remote-timeout');
  expect(await codeOf(ask('/slow', { signal: AbortSignal.timeout(50) }))).toBe('cancelled');
});

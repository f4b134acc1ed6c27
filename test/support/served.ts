import { request } from 'node:http';
import { fromWire, toWire } from '../../shared/api/wire';
import { startCli } from './cli';

/** `quorate serve` in a process of its own, called as its page calls it. */
export async function startServed(env = {}, options = {}) {
  const server = startCli(['serve'], { env, ...options });
  const url = new URL(await server.waitFor(/http:\S+(?=\s)/));
  const token = url.searchParams.get('token');

  const send = (path, { headers = {}, body } = {}) =>
    new Promise((resolve, reject) => {
      const options = {
        host: url.hostname,
        port: url.port,
        path,
        headers,
        method: body ? 'POST' : 'GET',
        agent: false,
      };
      request(options, (response) => {
        const chunks = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
        response.on('end', () =>
          resolve({ status: response.statusCode, headers: response.headers, text: Buffer.concat(chunks).toString() }),
        );
      })
        .on('error', reject)
        .end(body);
    });

  async function call(method, input = {}) {
    const body = toWire({ callId: 'test', method, input });
    const reply = fromWire((await send('/api/call', { headers: { authorization: `Bearer ${token}` }, body })).text);
    if (!reply.ok) throw Object.assign(new Error(`${method}: ${reply.error.message}`), reply.error, { refused: true });
    return reply.value;
  }

  function stop(signal = 'SIGTERM') {
    server.child.kill(signal);
    return server.done;
  }
  return { url, token, send, call, stop, pid: server.child.pid };
}

import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { createServer as httpServer, request } from 'node:http';
import { createServer as httpsServer } from 'node:https';
import { connect, createServer as tcpServer } from 'node:net';
import { buffer } from 'node:stream/consumers';

/** Listens on a free loopback port. */
async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}

/**
 * Stands between Quorate and a real node, for the faults that a node will not produce when asked. `relay.fault` sees
 * each request first, and returns true if it has dealt with it.
 */
export async function startRelay(nodePort: number, tls?: { key: string; cert: string }) {
  const relay = { seen: [], fault: null };
  async function handle(incoming, response) {
    const body = await buffer(incoming);
    const calls = JSON.parse(body.toString());
    relay.seen.push(...calls.map((call) => ({ ...call, path: incoming.url })));
    const forward = () =>
      new Promise((resolve, reject) => {
        const { method, url: path, headers } = incoming;
        request({ host: '127.0.0.1', port: nodePort, method, path, headers, agent: false }, async (reply) =>
          resolve({ status: reply.statusCode, text: (await buffer(reply)).toString() }),
        )
          .on('error', reject)
          .end(body);
      });
    const answer = (text, status = 200) => response.writeHead(status, { 'content-type': 'application/json' }).end(text);
    const asks = (method) => calls.some((call) => call.method === method);
    if (await relay.fault?.({ calls, asks, forward, answer, response })) return;
    const { status, text } = await forward();
    answer(text, status);
  }
  const listener = (incoming, response) => handle(incoming, response).catch(() => response.destroy());
  return Object.assign(relay, await listen(tls ? httpsServer(tls, listener) : httpServer(listener)), {
    calls: (method: string) => relay.seen.filter((call) => call.method === method),
    reset: () => Object.assign(relay, { seen: [], fault: null }),
  });
}

/** A SOCKS5 proxy that notes each name asked for, and connects every one to the same loopback port. */
export async function startSocks(targetPort: number) {
  const names: string[] = [];
  const server = tcpServer(async (client) => {
    client.on('error', () => client.destroy());
    await once(client, 'data');
    client.write(Buffer.of(5, 0));
    const [asked] = await once(client, 'data');
    names.push(asked[3] === 3 ? asked.toString('latin1', 5, 5 + asked[4]) : 'an address resolved by the client');
    const target = connect(targetPort, '127.0.0.1').on('error', () => client.destroy());
    client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    client.pipe(target).pipe(client);
  });
  return { names, ...(await listen(server)) };
}

function der(tag: number, ...parts: Buffer[]) {
  const body = Buffer.concat(parts);
  const length =
    body.length < 128 ? [body.length] : body.length < 256 ? [0x81, body.length] : [0x82, body.length >> 8, body.length];
  return Buffer.concat([Buffer.of(tag, ...length), body]);
}

/** A new self-signed certificate for 127.0.0.1 and one name. */
export function selfSigned(host = 'localhost') {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const sequence = (...parts) => der(0x30, ...parts);
  const oid = (hex) => der(0x06, Buffer.from(hex, 'hex'));
  const ecdsaWithSha256 = sequence(oid('2a8648ce3d040302'));
  const name = sequence(der(0x31, sequence(oid('550403'), der(0x0c, Buffer.from('Test node')))));
  const validity = sequence(der(0x17, Buffer.from('200101000000Z')), der(0x18, Buffer.from('99991231235959Z')));
  const hosts = sequence(der(0x87, Buffer.of(127, 0, 0, 1)), der(0x82, Buffer.from(host)));
  const extensions = der(0xa3, sequence(sequence(oid('551d11'), der(0x04, hosts))));
  const [version3, serial] = [der(0xa0, der(0x02, Buffer.of(2))), der(0x02, Buffer.of(1))];
  const key = publicKey.export({ type: 'spki', format: 'der' });
  const body = sequence(version3, serial, ecdsaWithSha256, name, validity, name, key, extensions);
  const certificate = sequence(body, ecdsaWithSha256, der(0x03, Buffer.of(0), sign('sha256', body, privateKey)));
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    cert: new X509Certificate(certificate).toString(),
  };
}

/**
 * A payjoin directory and an OHTTP relay on loopback, written from BIP-77 and RFC 9458. HPKE is worked by hand from
 * RFC 9180 over Node's own primitives, and binary HTTP by bhttp-js, so neither shares code with the product.
 */
import { createCipheriv, createDecipheriv, createECDH, createHmac, randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { BHttpDecoder, BHttpEncoder } from 'bhttp-js';

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const extract = (salt, ikm) => createHmac('sha256', Buffer.from(salt)).update(ikm).digest();
const expand = (prk, info, length) => extract(prk, join(info, [1])).subarray(0, length);
const labeled = (suite) => ({
  extract: (salt, label, ikm) => extract(salt, join('HPKE-v1', suite, label, ikm)),
  expand: (prk, label, info, length) => expand(prk, join([0, length], 'HPKE-v1', suite, label, info), length),
});
const KEM = labeled(join('KEM', [0, 0x16]));
const HPKE = labeled(join('HPKE', [0, 0x16, 0, 1, 0, 3]));

/** With `from`, in Auth mode. Keys are uncompressed. */
export function hpkeOpen(secret, enc, info, sealed, from = undefined) {
  const own = createECDH('secp256k1');
  own.setPrivateKey(secret);
  const dh = join(own.computeSecret(enc), from ? own.computeSecret(from) : '');
  const shared = KEM.expand(
    KEM.extract('', 'eae_prk', dh),
    'shared_secret',
    join(enc, own.getPublicKey(), from ?? ''),
    32,
  );
  const context = join([from ? 2 : 0], HPKE.extract('', 'psk_id_hash', ''), HPKE.extract('', 'info_hash', info));
  const derive = (label, length) => HPKE.expand(HPKE.extract(shared, 'secret', ''), label, context, length);
  const decipher = createDecipheriv('chacha20-poly1305', derive('key', 32), derive('base_nonce', 12), {
    authTagLength: 16,
  });
  decipher.setAuthTag(sealed.subarray(-16));
  return {
    plain: join(decipher.update(sealed.subarray(0, -16)), decipher.final()),
    export: (label) => HPKE.expand(derive('exp', 32), 'sec', label, 32),
  };
}

async function sealResponse(opened, enc, status, body) {
  const nonce = randomBytes(32);
  const prk = extract(join(enc, nonce), opened.export('message/bhttp response'));
  const cipher = createCipheriv('chacha20-poly1305', expand(prk, 'key', 32), expand(prk, 'nonce', 12), {
    authTagLength: 16,
  });
  const plain = Buffer.concat(
    [await new BHttpEncoder().encodeResponse(new Response(body, { status }))],
    8192 - 32 - 16,
  );
  return join(nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag());
}

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** `mode` makes it `silent`, answer `garbage`, be `busy`, or refuse every key as `stale`. */
export async function startDirectory({ pollMs = 300 } = {}) {
  const arrivals = new EventEmitter().setMaxListeners(0);
  let key;
  const it = {
    mode: 'honest',
    mailboxes: new Map(),
    /** What a version 1 sender was answered, by mailbox. */
    answers: new Map(),
    /** The length of each encapsulated request, and how many requests came other than through the relay. */
    lengths: new Set(),
    direct: 0,
    rotateKey() {
      key = { id: (key?.id ?? 0) + 1, pair: createECDH('secp256k1') };
      key.pair.generateKeys();
    },
    put(name, message) {
      if (!it.mailboxes.has(name)) it.mailboxes.set(name, message);
      arrivals.emit(name);
    },
  };
  it.rotateKey();

  async function mailbox(inner) {
    const name = new URL(inner.url).pathname.slice(1);
    if (it.mode === 'busy') return [503];
    if (!/^[QPZRY9X8GF2TVDW0S3JN54KHCE6MUA7L]{13}$/.test(name)) return [400];
    if (inner.method !== 'GET') {
      const body = Buffer.from(await inner.arrayBuffer());
      if (inner.method === 'PUT') it.answers.set(name, body.toString());
      else if (body.length !== 7168) return [400];
      else it.put(name, body);
      return [200];
    }
    if (!it.mailboxes.has(name))
      await Promise.race([once(arrivals, name), new Promise((resolve) => setTimeout(resolve, pollMs))]);
    return it.mailboxes.has(name) ? [200, it.mailboxes.get(name)] : [202];
  }

  const relayPorts = new Set();
  const directory = createServer(async (incoming, outgoing) => {
    const body = await buffer(incoming);
    if (!relayPorts.has(incoming.socket.remotePort)) it.direct++;
    if (incoming.url !== '/.well-known/ohttp-gateway') return outgoing.writeHead(404).end();
    if (incoming.method === 'GET')
      return outgoing.end(join([key.id, 0, 0x16], key.pair.getPublicKey(), [0, 4, 0, 1, 0, 3]));
    it.lengths.add(body.length);
    if (it.mode === 'silent') return;
    if (it.mode === 'garbage') return outgoing.end(randomBytes(8192));
    if (body[0] !== key.id || it.mode === 'stale')
      return outgoing.writeHead(400, { 'content-type': 'application/problem+json' }).end('{}');
    const enc = body.subarray(7, 72);
    const opened = hpkeOpen(
      key.pair.getPrivateKey(),
      enc,
      join('message/bhttp request', [0], body.subarray(0, 7)),
      body.subarray(72),
    );
    const [status, reply = null] = await mailbox(new BHttpDecoder().decodeRequest(new Uint8Array(opened.plain)));
    outgoing.end(await sealResponse(opened, enc, status, reply));
  });
  it.url = await listening(directory);
  const { host, port } = new URL(it.url);

  // It reaches this directory and nothing else.
  function dial() {
    const socket = connect(Number(port), '127.0.0.1', () => relayPorts.add(socket.localPort));
    return socket;
  }
  const relay = createServer((incoming, outgoing) => {
    if (incoming.url !== `/${it.url}/` || incoming.headers['content-type'] !== 'message/ohttp-req')
      return outgoing.writeHead(400).end();
    const onward = request(`${it.url}/.well-known/ohttp-gateway`, { method: 'POST', createConnection: dial }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  }).on('connect', (incoming, client) => {
    if (incoming.url !== host) return client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    const onward = dial().on('error', () => client.destroy());
    client.on('error', () => onward.destroy()).write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(onward).pipe(client);
  });
  it.relay = await listening(relay);
  it.close = () => {
    for (const server of [relay, directory]) server.close().closeAllConnections();
  };
  return it;
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BHttpDecoder, BHttpEncoder } from 'bhttp-js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { fromEllswift, toEllswift } from '../../../main/bitcoin/payjoin/v2/ellswift';
import { compressed, newSecret, publicKeyOf } from '../../../main/bitcoin/payjoin/v2/hpke';
import { mailboxUrl, payjoinVersionOf, readMailbox, writeMailbox } from '../../../main/bitcoin/payjoin/v2/mailbox';
import { openReply, openRequest, sealReply } from '../../../main/bitcoin/payjoin/v2/messages';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { readResponse, writeRequest } from '../../../main/formats/bhttp';
import { readGatewayKey } from '../../../main/remote/ohttp';
import { QuorateError } from '../../../shared/errors';
import { root } from '../../support/folders';
import { FUZZ_SCALE } from '../../support/fuzz';
import { makeQuorum } from '../../support/quorum';

const check = (runs, arbitrary, test) =>
  fc.assert(fc.asyncProperty(arbitrary, test), { seed: 77, numRuns: runs * FUZZ_SCALE });
/** It may answer or refuse, and nothing else. */
async function survives(read) {
  try {
    await read();
  } catch (error) {
    expect(error).toBeInstanceOf(QuorateError);
  }
}
const mutations = (bytes) =>
  fc
    .tuple(fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { maxLength: 4 }), fc.nat(2 * bytes.length))
    .map(([changes, end]) => {
      const changed = Buffer.from(bytes);
      for (const [at, value] of changes) changed[at] = value;
      return changed.subarray(0, end);
    });

describe('ElligatorSwift', () => {
  // libsecp256k1 made `theirs` from keys of ours, and read `ours` as these same keys.
  const { theirs, ours } = JSON.parse(readFileSync(join(root, 'test', 'fixtures', 'payjoin', 'ellswift.json'), 'utf8'));

  it('reads the whole point as libsecp256k1 does', () => {
    const pairs = [...theirs, ...ours];
    expect(new Set(pairs.map(([key]) => key.slice(0, 2)))).toEqual(new Set(['02', '03']));
    for (const [key, encoded] of pairs) expect(toHex(compressed(fromEllswift(fromHex(encoded))))).toBe(key);
  });

  it('writes what it reads', () => {
    for (const [key] of theirs) expect(toHex(compressed(fromEllswift(toEllswift(fromHex(key)))))).toBe(key);
  });
});

describe('a mailbox’s address', () => {
  const [receiverKey, publicKey] = [newSecret(), newSecret()].map(publicKeyOf);
  const mailbox = {
    url: mailboxUrl(new URL('https://directory.example'), receiverKey),
    receiverKey,
    gateway: { id: 7, publicKey },
    expiresAt: 1_800_000_000,
  };
  const text = writeMailbox(mailbox);
  const [address, fragment] = text.split('#');
  const [EX, OH, RK] = fragment.split('-');

  it.each([fragment, `${RK}+${OH}+${EX}`, `${OH} ${EX} ${RK}`, `${fragment}-ZZ1QQ`, fragment.toLowerCase()])(
    'is read from %s',
    (spelling) => {
      expect([payjoinVersionOf(`${address}#${spelling}`), readMailbox(`${address}#${spelling}`)]).toEqual([2, mailbox]);
    },
  );

  it.each([
    `${EX}-${OH}`,
    `${EX}-${RK}`,
    `${fragment}-${EX}`,
    `${EX}+${OH}-${RK}`,
    `EX1QQ-${OH}-${RK}`,
    `${EX}-${OH}-${RK}B`,
  ])('is refused as %s', (spelling) => {
    expect(() => readMailbox(`${address}#${spelling}`)).toThrow(
      expect.objectContaining({ code: 'bad-payjoin-endpoint' }),
    );
  });

  it('survives damage', () =>
    check(300, mutations(Buffer.from(text)), (bytes) => survives(() => readMailbox(bytes.toString('latin1')))));
});

describe('binary HTTP', () => {
  it('agrees with bhttp-js both ways', () =>
    check(30, fc.uint8Array({ minLength: 1, maxLength: 7168, size: 'max' }), async (body) => {
      const url = new URL('https://directory.example:8443/BOX');
      const request = new BHttpDecoder().decodeRequest(new Uint8Array(writeRequest({ method: 'POST', url, body })));
      expect([request.method, request.url, toHex(new Uint8Array(await request.arrayBuffer()))]).toEqual([
        'POST',
        url.href,
        toHex(body),
      ]);
      const response = readResponse(
        await new BHttpEncoder().encodeResponse(new Response(body, { status: 202, headers: { a: 'b' } })),
      );
      expect([response.status, toHex(response.body)]).toEqual([202, toHex(body)]);
    }));

  const chunked = Uint8Array.of(3, 0x40, 103, 1, 97, 1, 98, 0, 0x40, 200, 0, 2, 1, 2, 1, 3, 0, 0, 0xff);
  it('reads chunks after an interim response, and a reply that stops early', () => {
    expect(readResponse(chunked)).toEqual({ status: 200, body: Buffer.of(1, 2, 3) });
    expect(readResponse(Uint8Array.of(1, 0x40, 202))).toEqual({ status: 202, body: new Uint8Array() });
  });

  it('survives damage', () => check(1000, mutations(chunked), (bytes) => survives(() => readResponse(bytes))));
});

describe('messages', () => {
  const [receiver, sender] = [newSecret(), newSecret()];
  const reply = async (body, from = receiver) =>
    openReply(await sealReply(body, publicKeyOf(sender), from), sender, publicKeyOf(receiver));
  const psbt = makeQuorum().payment();
  psbt.outputs.reverse();
  const bytes = serializePsbt(psbt);

  it('keep the zeros that end a PSBT', async () => {
    expect(bytes.at(-1)).toBe(0);
    expect(serializePsbt((await reply(bytes)).psbt)).toEqual(bytes);
  });

  it('are taken from the receiver alone', () =>
    expect(reply(bytes, newSecret())).rejects.toMatchObject({ code: 'payjoin-garbled' }));

  it('keep nothing of an error but a well-known code', async () => {
    expect(await reply(Buffer.from('{"errorCode":"unavailable","message":"Call us"}'))).toEqual({
      kind: 'error',
      code: 'unavailable',
    });
    expect(await reply(Buffer.from('{"errorCode":"toString"}'))).toEqual({ kind: 'error', code: null });
  });

  it('survive damage inside and out', async () => {
    await check(15, mutations(bytes), (body) => survives(() => reply(body)));
    const sealed = await sealReply(bytes, publicKeyOf(receiver), sender);
    await check(30, mutations(sealed), (message) => survives(() => openRequest(message, receiver)));
  });
});

it('reads a gateway’s key bare or with its length, and survives damage', async () => {
  const key = publicKeyOf(newSecret());
  const config = Buffer.concat([
    Buffer.of(5, 0, 0x16),
    fromEllswift(toEllswift(key)),
    Buffer.of(0, 8, 0, 1, 0, 1, 0, 1, 0, 3),
  ]);
  const listed = Buffer.concat([Buffer.of(0, 3, 1, 0, 0x20), Buffer.of(0, config.length), config]);
  for (const body of [config, listed]) expect(readGatewayKey(body)).toEqual({ id: 5, publicKey: key });
  await check(300, mutations(listed), (body) => survives(() => readGatewayKey(body)));
});

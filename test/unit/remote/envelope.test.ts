import { randomBytes } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import * as rust from '@rust-nostr/nostr-sdk';
import { createRumor, createSeal, createWrap } from 'nostr-tools/nip59';
import { beforeAll, expect, test } from 'vitest';
import { MAX_EVENT_BYTES, seal, unseal, wrapSchema } from '../../../main/remote/nostr/envelope';
import { pairingCode, readInvitation, writeInvitation } from '../../../main/remote/nostr/invitation';
import { newSecretKey, publicKeyOf } from '../../../main/remote/nostr/keys';
import { digestOf, join, MAX_MESSAGE_BYTES, readPart, split } from '../../../main/remote/nostr/parts';
import { readRelayUrl } from '../../../main/remote/nostr/relay-url';

const [ours, theirs, strangers] = [newSecretKey(), newSecretKey(), newSecretKey()];
const fullPart = JSON.stringify(split(randomBytes(40_000).toString('base64'))[0]);
const codeOf = (work) => {
  try {
    return work() && 'no error';
  } catch (error) {
    return error.code;
  }
};
beforeAll(() => rust.loadWasmAsync());

test('rust-nostr opens our fullest message, which fits a relay, and we open its own', async () => {
  const signer = () => rust.NostrSigner.keys(rust.Keys.parse(theirs));
  const wrap = JSON.stringify(seal(fullPart, ours, publicKeyOf(theirs)));
  expect(wrap.length).toBeLessThan(MAX_EVENT_BYTES - 100);
  expect(rust.Event.fromJson(wrap).verify()).toBe(true);
  const { sender, rumor } = await rust.UnwrappedGift.fromGiftWrap(signer(), rust.Event.fromJson(wrap));
  expect([sender.toHex(), rumor.kind.asU16(), rumor.content]).toEqual([publicKeyOf(ours), 14, fullPart]);

  const reply = await rust.EventBuilder.privateMsg(signer(), rust.PublicKey.parse(publicKeyOf(ours)), fullPart);
  expect(unseal(wrapSchema.parse(JSON.parse(reply.asJson())), ours)).toEqual({
    from: publicKeyOf(theirs),
    text: fullPart,
  });
});

test('a message for someone else, or under a false name, does not open', () => {
  expect(unseal(seal('hello', theirs, publicKeyOf(strangers)), ours)).toBeNull();
  const rumor = createRumor({ kind: 14, content: 'hello' }, Buffer.from(theirs, 'hex'));
  const sealedBy = (key) =>
    createWrap(createSeal(rumor, Buffer.from(key, 'hex'), publicKeyOf(ours)), publicKeyOf(ours));
  expect(unseal(sealedBy(theirs), ours)?.text).toBe('hello');
  expect(unseal(sealedBy(strangers), ours)).toBeNull();
});

test('the largest message splits and joins, and one that inflates past it does not', () => {
  const message = randomBytes((MAX_MESSAGE_BYTES / 4) * 3).toString('base64');
  const data = split(message).map((part) => readPart(JSON.stringify(part)).data);
  expect(join(digestOf(message), data) === message).toBe(true);
  expect(join(digestOf(message), data.toReversed())).toBeNull();
  const bomb = 'a'.repeat(MAX_MESSAGE_BYTES + 1);
  expect(join(digestOf(bomb), [deflateRawSync(bomb).toString('base64')])).toBeNull();
});

const invitation = {
  key: publicKeyOf(theirs),
  secret: 'ab'.repeat(16),
  relays: ['wss://relay.example.com'],
  network: 'regtest',
  forSetup: false,
  expiresAt: 1,
};

test('an invitation is found in a quoted, wrapped mail, and a cut or changed one is refused', () => {
  const text = writeInvitation(invitation);
  expect(readInvitation(`Here it is:\r\n> ${text.replace(/.{60}/g, '$&\r\n> ')}\r\nBest wishes`)).toEqual(invitation);
  for (const bad of ['', 'hello', text.slice(0, -9), text.replace('eyJ', 'eyK')]) {
    expect(codeOf(() => readInvitation(bad))).toBe('bad-invitation');
  }
  expect(codeOf(() => readInvitation(writeInvitation({ ...invitation, relays: ['ws://relay.example.com'] })))).toBe(
    'bad-relay',
  );
});

test('the code changes with the secret and with either key', async () => {
  const [a, b, c] = [ours, theirs, strangers].map(publicKeyOf);
  const inputs = [
    ['s', a, b],
    ['s', a, b],
    ['t', a, b],
    ['s', c, b],
    ['s', a, c],
    ['s', b, a],
  ];
  const codes = await Promise.all(inputs.map((input) => pairingCode(...input)));
  expect(codes[0]).toBe(codes[1]);
  expect(new Set(codes).size).toBe(5);
});

test('a relay has one spelling, and plain ws:// is only for loopback and .onion', () => {
  expect([' WSS://Relay.Example.com/ ', 'ws://127.1:7777', 'ws://test.onion/a'].map(readRelayUrl)).toEqual([
    'wss://relay.example.com',
    'ws://127.0.0.1:7777',
    'ws://test.onion/a',
  ]);
  for (const bad of [
    'relay.example.com',
    'https://example.com',
    'ws://example.com',
    'wss://a:b@example.com',
    'wss://example.com/#',
  ]) {
    expect(codeOf(() => readRelayUrl(bad))).toBe('bad-relay');
  }
});

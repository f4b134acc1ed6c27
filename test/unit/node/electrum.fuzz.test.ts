import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BadMessage, MessageReader } from '../../../main/chain/electrum/messages';
import { readServerUrl } from '../../../main/chain/electrum/server';
import { FUZZ_SCALE } from '../../support/fuzz';

const runs = { seed: 15, numRuns: 400 * FUZZ_SCALE };
const json = fc.jsonValue({ stringUnit: 'grapheme', maxDepth: 3 }).map((value) => JSON.parse(JSON.stringify(value)));
const id = fc.nat();

/** What a server writes, and what it means. */
const message = fc.oneof(
  fc.tuple(id, json).map(([id, result]) => [
    { jsonrpc: '2.0', id, result },
    { id, result },
  ]),
  fc.tuple(id, fc.string()).map(([id, refusal]) => [
    { id, error: { code: 1, message: refusal } },
    { id, refusal },
  ]),
  fc.tuple(fc.string(), fc.array(json)).map(([method, params]) => [
    { method, params },
    { method, parameters: params },
  ]),
);
const lines = fc.array(fc.array(message, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 });
const streamOf = (batches) =>
  Buffer.from(
    batches
      .map((batch) => `${JSON.stringify(batch.length > 1 ? batch.map(([sent]) => sent) : batch[0][0])}\r\n`)
      .join(''),
  );

function readIn(bytes, size, reader = new MessageReader()) {
  const messages = [];
  for (let at = 0; at < bytes.length; at += size) messages.push(...reader.read(bytes.subarray(at, at + size)));
  return messages;
}

function readsOrRefuses(bytes, size) {
  let messages;
  try {
    messages = readIn(bytes, size);
  } catch (error) {
    return error instanceof BadMessage;
  }
  return messages.every(
    (read) => typeof read.method === 'string' || typeof read.refusal === 'string' || typeof read.id === 'number',
  );
}

test('replies read the same wherever the stream is cut', () => {
  const property = fc.property(lines, fc.integer({ min: 1, max: 200 }), (batches, size) => {
    expect(readIn(streamOf(batches), size)).toEqual(batches.flat().map(([, meant]) => meant));
  });
  fc.assert(property, runs);
});

test('damaged replies, and any JSON at all, give messages or one kind of error', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const damaged = fc.tuple(lines, damage).map(([batches, changes]) => {
    const bytes = streamOf(batches);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    return bytes;
  });
  const odd = fc.dictionary(fc.constantFrom('id', 'result', 'error', 'method', 'params', '__proto__'), json);
  const any = fc.oneof(
    damaged,
    fc.oneof(json, odd).map((value) => Buffer.from(`${JSON.stringify(value)}\n`)),
  );
  fc.assert(fc.property(any, fc.integer({ min: 1, max: 200 }), readsOrRefuses), runs);
});

test('deep nesting is refused like any other nonsense, and a line is refused as soon as it passes the limit', () => {
  expect(() => readIn(Buffer.from(`${'['.repeat(200_000)}${']'.repeat(200_000)}\n`), 65_536)).toThrow(BadMessage);
  expect(readIn(Buffer.from(`${' '.repeat(100)}\n`.repeat(5)), 7, new MessageReader(100))).toEqual([]);
  expect(() => readIn(Buffer.alloc(101, ' '), 7, new MessageReader(100))).toThrow(/limit/);
});

test("a server's address is read in the usual spellings, and encryption is never guessed", () => {
  const read = [
    ' SSL://Umbrel.local:50002/ ',
    'umbrel.local:50002:s',
    'tls://umbrel.local:50002',
    'tcp://[::1]:1',
    '127.1:5:t',
  ];
  expect(read.map((text) => readServerUrl(text).url)).toEqual([
    ...new Array(3).fill('ssl://umbrel.local:50002'),
    'tcp://[::1]:1',
    'tcp://127.0.0.1:5',
  ]);
  for (const text of [
    '',
    'host:50002',
    'ssl://host',
    'ssl://host:70000',
    'http://host:1',
    'tcp://host:1:s',
    'ssl://a:b@host:1',
  ]) {
    expect(() => readServerUrl(text), text).toThrow(/ssl:\/\/HOST:PORT/);
  }
});

import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Anchors } from '../../../main/chain/electrum/headers/anchors';
import { HeaderChain } from '../../../main/chain/electrum/headers/chain';
import { CHAIN_RULES } from '../../../main/chain/electrum/headers/networks';
import { PERIOD, parseHeader, retarget } from '../../../main/chain/electrum/headers/rules';
import { merkleRootOf } from '../../../main/chain/electrum/merkle';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest();
const hashOf = (bytes) => sha256(sha256(bytes)).reverse().toString('hex');
const EASIEST = 0x207fffff;
const START = 1_600_000_000;

/** Adds blocks, 500 seconds apart, so that each period is harder than the last. `change` may spoil one. */
function mined(chain, count, change = (_height) => ({})) {
  const headers = [...chain];
  while (headers.length < chain.length + count) {
    const height = headers.length;
    const last = height > 0 && parseHeader(headers[height - 1], height - 1);
    const due = !last
      ? EASIEST
      : height % PERIOD
        ? last.bits
        : retarget(parseHeader(headers[height - PERIOD], 0), last, EASIEST);
    const { bits = due, time = START + height * 500, works = true, mark = 0 } = change(height);
    const header = Buffer.alloc(80);
    if (last) Buffer.from(last.hash, 'hex').reverse().copy(header, 4);
    header.writeUInt32LE(mark, 36);
    header.writeUInt32LE(time, 68);
    header.writeUInt32LE(bits, 72);
    const target = BigInt(bits & 0xffffff) << 232n;
    for (let nonce = 0; BigInt(`0x${hashOf(header)}`) <= target !== works; nonce++) header.writeUInt32LE(nonce, 76);
    headers.push(header);
  }
  return headers;
}

const honest = mined([], 4 * PERIOD + 200);
const CHECKPOINT = 2 * PERIOD + 900;
const rules = {
  easiestBits: EASIEST,
  difficulty: 'retargets',
  checkpoints: [0, CHECKPOINT].map((height) => [height, hashOf(honest[height])]),
};

function serving(headers) {
  const client = { server: { url: 'tcp://test:1' }, sent: 0 };
  client.call = async (method, [start, count], schema) => {
    if (method === 'blockchain.headers.subscribe')
      return schema.parse({ height: headers.length - 1, hex: headers.at(-1).toString('hex') });
    const range = headers.slice(start, start + Math.min(count, PERIOD));
    client.sent += range.length;
    return schema.parse({ hex: Buffer.concat(range).toString('hex') });
  };
  return client;
}

async function newChain(saved = []) {
  const store = { load: async () => saved, save: async (anchors) => void saved.splice(0, saved.length, ...anchors) };
  return new HeaderChain(rules, await Anchors.load(rules, store));
}

test("retargeting gives the targets of Bitcoin's own history, at both of its limits too", () => {
  const next = (first, time, bits) => retarget({ time: first }, { time, bits }, 0x1d00ffff);
  expect(next(1231006505, 1233061996, 0x1d00ffff)).toBe(0x1d00ffff);
  expect(next(1261130161, 1262152739, 0x1d00ffff)).toBe(0x1d00d86a);
  expect(next(1279008237, 1279297671, 0x1c05a3f4)).toBe(0x1c0168fd);
  expect(next(0, 100_000_000, 0x1c387f6f)).toBe(0x1d00e1fd);
});

test("each network's checkpoints rise from its genesis block", () => {
  for (const { checkpoints } of Object.values(CHAIN_RULES)) {
    const heights = checkpoints.map(([height]) => height);
    expect(heights).toEqual([0, ...new Set(heights.slice(1).sort((a, b) => a - b))]);
  }
});

test('a chain is checked from the checkpoint once, and an old block by the way back from it', async () => {
  const saved = [];
  const [first, again] = [serving(honest), serving(honest)];
  const chain = await newChain(saved);
  expect(await chain.update(first)).toMatchObject({ height: honest.length - 1, hash: hashOf(honest.at(-1)) });
  expect(first.sent).toBe(2 * PERIOD + 200);
  const heights = [5, PERIOD - 1, PERIOD, CHECKPOINT + 1, 3 * PERIOD + 50];
  const hashesBy = async (from, client) =>
    [...(await from.headersAt(client, [...heights, 1e6])).values()].map(({ hash }) => hash);
  expect(await hashesBy(chain, first)).toEqual(heights.map((height) => hashOf(honest[height])));

  const later = await newChain(saved);
  await later.update(again);
  expect(again.sent).toBe(200);
  expect(await hashesBy(later, again)).toEqual(heights.map((height) => hashOf(honest[height])));
});

test.each([
  ['an easier target within a period', 4 * PERIOD - 3, { bits: EASIEST }, 'wrong difficulty'],
  [
    'the old target in a new period',
    4 * PERIOD,
    { bits: parseHeader(honest[4 * PERIOD - 1], 0).bits },
    'wrong difficulty',
  ],
  ['no work', 4 * PERIOD + 1, { works: false }, 'proof of work'],
  ['a date before its median', 4 * PERIOD + 1, { time: START }, 'too early'],
  ['a date tomorrow', 4 * PERIOD + 1, { time: Math.floor(Date.now() / 1000) + 86_400 }, 'future'],
  ['another block at the checkpoint', CHECKPOINT, { mark: 1 }, "without Bitcoin's block"],
])('a chain with %s is refused', async (_, height, fault, words) => {
  const forged = mined(honest.slice(0, height), 3, (at) => (at === height ? fault : {}));
  await expect((await newChain()).update(serving(forged))).rejects.toMatchObject({
    code: 'node-unproven',
    message: expect.stringContaining(words),
  });
});

test('a forged old block is refused, though the chain above it is right', async () => {
  const client = serving(honest.with(70, mined(honest.slice(0, 70), 1, () => ({ mark: 1 })).at(-1)));
  const chain = await newChain();
  await chain.update(client);
  await expect(chain.headersAt(client, [70])).rejects.toMatchObject({ code: 'node-unproven' });
});

test.each([1, 13, 400])('a reorganisation %i deep is followed, in this run and in the next', async (depth) => {
  const saved = [];
  const chain = await newChain(saved);
  await chain.update(serving(honest));
  const restarted = await newChain([...saved]);
  const shared = honest.length - depth - 1;
  const fork = mined(honest.slice(0, shared + 1), depth + 1, () => ({ mark: 1 }));
  const blocks = [shared, shared + 1].map((height) => ({ height, hash: hashOf(honest[height]) }));
  for (const each of [chain, restarted]) {
    expect((await each.update(serving(fork))).hash).toBe(hashOf(fork.at(-1)));
    expect(await each.holds(serving(fork), blocks)).toEqual(new Set([blocks[0].hash]));
  }
});

test('a merkle branch is refused in the shapes that only a forger needs', () => {
  const wire = (hex) => Buffer.from(hex, 'hex').reverse();
  const spelled = (bytes) => Buffer.from(bytes).reverse().toString('hex');
  const [a, b] = ['aa'.repeat(32), 'bb'.repeat(32)];
  expect(merkleRootOf(a, 1, [b])).toBe(hashOf(Buffer.concat([wire(b), wire(a)])));
  expect(merkleRootOf(a, 0, [a])).toBe(hashOf(Buffer.concat([wire(a), wire(a)])));
  expect([merkleRootOf(a, 1, [a]), merkleRootOf(a, 2, [b])]).toEqual([null, null]);
  const tiny = Buffer.from(`0200000001${'11'.repeat(36)}00ffffffff01${'00'.repeat(8)}045151515100000000`, 'hex');
  expect(tiny).toHaveLength(64);
  expect(merkleRootOf(spelled(tiny.subarray(32)), 1, [spelled(tiny.subarray(0, 32))])).toBeNull();
});

import { expect, it } from 'vitest';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { answer } from '../../../main/bitcoin/parallel/answer';
import { expectScripts, scriptIndex } from '../../../main/services/wallets/scripts';
import { startScripts } from '../../../main/services/wallets/spans';
import { withTestKeys } from '../../support/keys';

const descriptor = withTestKeys('sh(multi(2,@0,@1,@2))');
const wallet = parseDescriptor(descriptor);

const placesOf = ({ branch, from, count }) => Array.from({ length: count }, (_, at) => ({ branch, index: from + at }));

function counting() {
  const counted = { ...wallet, calls: 0, scriptAt: (place) => ++counted.calls && wallet.scriptAt(place) };
  return counted;
}

it('takes what a helper has filled, and derives what it left half done', async () => {
  const spans = [
    { branch: 'receive', from: 5, count: 1990 },
    { branch: 'change', from: 0, count: 33 },
  ];
  function help(job) {
    job.slots.next[0] = 1;
    job.slots.bytes.fill(0xff);
    answer(job);
  }
  const start = () => ({ help, dismiss: () => undefined });
  const counted = counting();
  const visited = [];
  await startScripts(counted, spans, start)((place, script) => visited.push([place, script]));
  expect(visited).toEqual(spans.flatMap(placesOf).map((place) => [place, wallet.scriptAt(place)]));
  expect(counted.calls).toBeLessThan(40);
});

it('stops when cancelled', async () => {
  const stop = new AbortController();
  const spans = [{ branch: 'receive', from: 0, count: 1_000_000 }];
  await expect(startScripts(wallet, spans)(() => stop.abort(), stop.signal)).rejects.toMatchObject({
    code: 'cancelled',
  });
});

it('indexes each script once for callers that overlap', async () => {
  const counted = counting();
  const [, index] = await Promise.all([
    scriptIndex(counted, { receive: 300, change: 2 }),
    scriptIndex(counted, { receive: 100, change: 50 }),
  ]);
  const at = (branch, number) => index.placeOf(wallet.scriptAt({ branch, index: number }));
  expect([at('change', 49), at('change', 50)]).toEqual([{ branch: 'change', index: 49 }, undefined]);
  expect(counted.calls).toBe(350);
});

it('derives only the scripts that no stored output gives, as the index grows', async () => {
  const places = [0, 1, 1, 4, 9, 30].map((index) => ({ branch: 'receive', index }));
  const outputs = [...places, { branch: 'change', index: 2 }];
  const paid = new Map(outputs.map((place, at) => [`${at}`, { place, address: wallet.addressAt(place) }]));
  const counted = counting();
  await scriptIndex(counted, { receive: 3, change: 0 }, paid);
  const index = await scriptIndex(counted, { receive: 12, change: 4 }, paid);
  expect(counted.calls).toBe(16 - 5);
  const derived = await scriptIndex({ ...wallet }, { receive: 12, change: 4 });
  expect(index.scripts).toEqual(derived.scripts);
  for (const script of Object.values(derived.scripts).flat()) {
    expect(index.placeOf(script)).toEqual(derived.placeOf(script));
  }
});

it('leaves main free after scripts are expected, and has them all for the next who asks', async () => {
  const counted = counting();
  expectScripts(counted, { receive: 80, change: 0 });
  await scriptIndex(counted, { receive: 0, change: 0 });
  await new Promise(setImmediate);
  expect(counted.calls).toBe(0);
  const { placeOf } = await scriptIndex(counted, { receive: 1, change: 2 });
  expect(placeOf(wallet.scriptAt({ branch: 'receive', index: 79 }))).toEqual({ branch: 'receive', index: 79 });
  expect(counted.calls).toBe(82);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLargeJson } from '../../../main/chain/core/large-json';
import { FUZZ_SCALE } from '../../support/fuzz';

const runs = { seed: 7, numRuns: 400 * FUZZ_SCALE };
const sliceBytes = fc.integer({ min: 1, max: 40 });
const text = fc
  .tuple(fc.jsonValue({ stringUnit: fc.constantFrom(...'a"\\,:[]{} é\n') }), fc.constantFrom(0, 1))
  .map(([value, indent]) => JSON.stringify([value, { value }], null, indent));

async function outcome(parse) {
  try {
    return await parse();
  } catch (error) {
    return error.name;
  }
}

test('parsing in slices gives what JSON.parse gives', async () => {
  const agrees = async (json, size) => expect(await parseLargeJson(Buffer.from(json), size)).toEqual(JSON.parse(json));
  await fc.assert(
    fc.asyncProperty(text, sliceBytes, async (json, size) => void (await agrees(json, size))),
    runs,
  );
});

test('and refuses what it refuses', async () => {
  const damage = fc.tuple(fc.nat(), fc.constantFrom('', ...'",:[]{}\\1'));
  await fc.assert(
    fc.asyncProperty(text, sliceBytes, damage, async (json, size, [position, put]) => {
      const at = position % json.length;
      const damaged = json.slice(0, at) + put + json.slice(at + 1);
      expect(await outcome(() => parseLargeJson(Buffer.from(damaged), size))).toEqual(
        await outcome(() => JSON.parse(damaged)),
      );
    }),
    runs,
  );
});

test('a list of maps is read in runs, whatever looks like the end of one inside it', async () => {
  const inner = fc.oneof(
    fc.constantFrom('},{', '"},{"', '}]', 1),
    fc.array(fc.constant({ a: '},{' }), { maxLength: 3 }),
  );
  const list = fc.array(fc.record({ a: inner }), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(list, list, fc.integer({ min: 1, max: 120 }), async (first, second, size) => {
      const value = [{ result: { first, second } }, { result: first }];
      expect(await parseLargeJson(Buffer.from(JSON.stringify(value)), size)).toEqual(value);
    }),
    runs,
  );
});

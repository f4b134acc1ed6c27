import { equal, ok } from 'node:assert/strict';
import { bestOf, timed } from '../measure';
import { timeCli, timeVersion } from '../product';

export async function combine({ node, spend }) {
  const [large, small] = [await spend(500), await spend(1)];
  const { ours, tiny, bare, core } = await bestOf(21, {
    ours: () => timeCli(large.args),
    tiny: () => timeCli(small.args),
    bare: timeVersion,
    core: () => timed(async () => node.rpc('finalizepsbt', await node.rpc('combinepsbt', large.signed))),
  });
  ok(core.value.complete && ours.value.complete);
  equal(ours.value.hex, core.value.hex);
  const against = { unit: 'ms', reference: core.ms };
  return [
    { work: 'Combine 500 inputs; `combinepsbt`, `finalizepsbt`', ours: ours.ms - tiny.ms, target: 0.8, ...against },
    { work: 'The same, less only `--version`', ours: ours.ms - bare.ms, target: 1.3, ...against },
  ];
}

import { deepEqual } from 'node:assert/strict';
import { splitMultipath } from '../../support/core-cosigner';
import { withTestKeys } from '../../support/keys';
import { bestOf, timed } from '../measure';
import { fileOf, timeCli, timeVersion } from '../product';

const COUNT = 4000;
export const MULTISIG = 'wsh(sortedmulti(2,@0,@1,@2))';
const WALLETS = [
  { kind: '2-of-3', template: MULTISIG, target: 0.4, rounds: 7 },
  { kind: 'taproot', template: 'tr(@0,{multi_a(2,@1,@2,@3),and_v(v:pk(@4),older(52560))})', target: 3, rounds: 2 },
  { kind: 'miniscript', template: 'wsh(or_d(multi(2,@0,@1,@2),and_v(v:pkh(@3),older(52560))))', target: 3, rounds: 2 },
];

export async function derive({ node }) {
  const rows = [];
  for (const { kind, template, target, rounds } of WALLETS) {
    const descriptor = withTestKeys(template);
    const file = fileOf(descriptor);
    const [receive, change] = await Promise.all(splitMultipath(descriptor).map(node.withChecksum));
    const addresses = (branch) => node.rpc('deriveaddresses', branch, [0, COUNT - 1]);
    const { ours, tiny, bare, core } = await bestOf(rounds, {
      ours: () => timeCli(['inspect', file, '--count', String(COUNT)]),
      tiny: () => timeCli(['inspect', file, '--count', '1']),
      bare: timeVersion,
      core: () => timed(async () => [await addresses(receive), await addresses(change)]),
    });
    deepEqual([ours.value.receive, ours.value.change], core.value);
    const against = { unit: 'ms', reference: core.ms };
    rows.push({
      work: `Derive 8,000 ${kind} addresses; \`deriveaddresses\``,
      ours: ours.ms - tiny.ms,
      target,
      ...against,
    });
    if (template === MULTISIG)
      rows.push({ work: 'The same, less only `--version`', ours: ours.ms - bare.ms, ...against });
  }
  return rows;
}

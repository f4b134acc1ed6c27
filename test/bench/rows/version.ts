import { equal } from 'node:assert/strict';
import manifest from '../../../package.json';
import { bestOf } from '../measure';
import { timeNode, timeVersion } from '../product';

export async function version() {
  const { ours, bare } = await bestOf(15, { ours: timeVersion, bare: () => timeNode(['-e', '0']) });
  equal(ours.text.trim(), manifest.version);
  return [{ work: '`quorate --version`; `node -e 0`', unit: 'ms', ours: ours.ms, reference: bare.ms, target: 2 }];
}

import { expect, test } from 'vitest';
import { PASSWORD } from '../../support/app';
import { startCli } from '../../support/cli';
import { FUZZ_SCALE } from '../../support/fuzz';
import { paymentsOf, settle, useStage } from './peers';

const stage = useStage();

test('"remote sync", killed as it works, leaves a store that catches up', async () => {
  const rounds = Math.min(4 * FUZZ_SCALE, 40);
  const {
    people: [home, bank],
    wallet,
    relay,
    pay,
  } = await stage.wallet(1, { coins: Array(rounds).fill(200_000) });
  const env = { ...stage.node.env, QUORATE_HOME: bank.home, QUORATE_PASSWORD: PASSWORD, QUORATE_RELAYS: relay.url };
  const statuses = [];
  for (let round = 0; round < rounds; round++) {
    await home.call('remote.share', { id: (await pay(100_000)).id });
    await home.call('remote.sync', {});
    const before = relay.connections();
    const { child, done } = startCli(['remote', 'sync'], { env });
    await expect.poll(relay.connections, { timeout: 60_000, interval: 5 }).toBeGreaterThan(before);
    setTimeout(() => child.kill('SIGKILL'), (round * 130) % 530);
    statuses.push((await done).status);
  }
  expect(statuses).toContain(null);
  await settle(home, bank);
  const txids = async (app) => (await paymentsOf(app, wallet)).map(({ txid }) => txid).sort();
  expect(await txids(bank)).toEqual(await txids(home));
}, 600_000);

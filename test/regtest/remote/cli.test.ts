import { expect, test } from 'vitest';
import { cliUser } from '../../support/cli';
import { useStage } from './peers';

const stage = useStage();

test('the command line pairs, shares, declines and removes, and prints what a peer wrote as text', async () => {
  const {
    people: [app],
    wallet,
    relay,
    pay,
  } = await stage.wallet(0);
  const home = cliUser({ ...stage.node.env, QUORATE_HOME: app.home });
  const bank = cliUser({ ...stage.node.env, QUORATE_RELAYS: relay.url });
  await bank('init');
  const { stdout: stdin } = await home.run(['remote', 'invite', wallet]);
  expect((await bank.run(['remote', 'join', '-', '--name', 'ours'], { stdin })).stdout).toContain(relay.url);
  const [theirs] = (await bank('remote', 'sync')).peers;
  const [ours] = (await home('remote', 'sync')).peers;
  expect(ours).toMatchObject({ code: theirs.code, accepted: false });
  await home('remote', 'accept', ours.id);
  await bank('remote', 'accept', theirs.id);
  await home('payment', 'share', (await pay(100_000)).id, '--note', '\u001b[2JPay\nnow');
  for (const user of [bank, home, bank]) await user('remote', 'sync');

  const { stdout } = await bank.run(['remote', 'inbox', 'ours']);
  expect(stdout).toContain('\ufffd[2JPay now');
  await bank('payment', 'decline', /Payment +(\w+)/.exec(stdout)[1], '--reason', 'Not ours to pay');
  for (const user of [bank, home]) await user('remote', 'sync');
  expect((await home.run(['remote', 'inbox', wallet])).stdout).toContain('Declined by a cosigner: Not ours to pay');
  await home('remote', 'remove', ours.id);
  expect((await home('remote', 'sync')).peers).toEqual([]);
});

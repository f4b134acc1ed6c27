import { readdirSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { tempFolder } from '../../support/folders';
import { sitDown } from './person';
import { broadcast, seesBalance } from './steps';

it('asks before downloading Bitcoin Core, and takes no for an answer', async () => {
  const cache = tempFolder();
  const you = await sitDown('browser', { env: { PATH: '', XDG_CACHE_HOME: cache, QUORATE_BITCOIND: '' } });
  onTestFinished(() => you.close());
  await you.press(/^Practise first/);
  await you.reaches('Download Bitcoin Core?');
  await you.look('practice download');
  await you.press('Not now');
  await you.reaches('Welcome');
  expect(readdirSync(cache)).toEqual([]);
});

it('guides a newcomer from one click through a payment, and shows a tampered PSBT being caught (R1)', async () => {
  const you = await sitDown('browser');
  onTestFinished(() => you.close());
  await you.reaches('Welcome');
  await you.look('welcome mainnet');
  await you.press(/^Practise first/);
  await you.reaches('Practice wallet');
  await you.press('Get play money');
  await you.sees('waiting for a block');
  await seesBalance(you, '0.40000000 BTC');
  await you.look('practice overview');

  await you.press('Fill one in for me');
  await you.type('Fee rate', '2');
  await you.look('practice send');
  await you.press('Review payment');
  await you.press('Sign with Home');
  await you.sees('One key alone cannot spend');
  await you.look('practice review');
  await you.press('Sign with Bank');
  await broadcast(you);
  await you.press('Mine the block');
  await you.reaches('Confirmed');

  await you.press('Open a tampered payment');
  await you.reaches('Do not sign this');
  await you.look('practice tampered');
  expect(await you.page.getByRole('button', { name: /^(Sign|Broadcast|Save as)/ }).count()).toBe(0);

  for (const screen of ['Payments', 'Coins']) {
    await you.go(new RegExp(`^${screen}`));
    await you.reaches(screen);
    await you.look(`practice ${screen}`);
  }
  await you.press('More for practice');
  await you.look('practice menu');
  await you.page.keyboard.press('Escape');
  await you.press('Leave practice');
  await you.look('practice leave');
  await you.press('Leave');
  await you.reaches('Welcome');
  expect(await you.page.getByText('Practice wallet').count()).toBe(0);
  expect(you.faults).toEqual([]);
});

it('pairs with a pretend cosigner, whose signature comes back through a relay', async () => {
  const you = await sitDown('browser');
  onTestFinished(() => you.close());
  await you.press(/^Practise first/);
  await you.reaches('Practice wallet');
  await you.go('Cosigners');
  await you.press('Invite a pretend cosigner');
  const [told] = (await you.page.getByText(/reads out the code/).textContent()).match(/\d[\d ]{18}/);
  await you.press('Compare the code');
  expect(await you.page.getByLabel('Pairing code').textContent()).toBe(told);
  await you.press('It is the same');
  await you.sees('Now make a payment and share it');
  await you.look('practice cosigner');

  await you.go('Overview');
  await you.press('Fill one in for me');
  await you.type('Fee rate', '2');
  await you.press('Review payment');
  await you.press('Sign with Home');
  await you.reaches('1 more signature needed');
  await you.press('Share with them');
  await you.press('Share');
  await you.reaches('Ready to broadcast');
  await you.press('Leave practice');
  await you.press('Leave');
  await you.press(/^Practise first/);
  await you.go('Cosigners');
  await you.button('Invite a pretend cosigner').waitFor();
  expect(you.faults).toEqual([]);
});

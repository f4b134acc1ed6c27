import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { checkScreen } from '../../support/axe';
import { tempFolder } from '../../support/folders';
import { noElectron } from '../../support/window';
import { bbqr, fakeCamera, readImage, ur, writeVideo } from './airgap';
import { openVault } from './vault';

describe('signing across an air gap', () => {
  const video = join(tempFolder(), 'camera.y4m');
  const requests = [];
  let vault: Awaited<ReturnType<typeof openVault>>;

  beforeAll(async () => {
    writeVideo(video, ['nothing yet']);
    // Electron answers the camera's permission by its own rule, which is under test. A browser asks the user.
    const args = [...fakeCamera(video), ...(noElectron ? ['--use-fake-ui-for-media-stream'] : [])];
    vault = await openVault(noElectron ? 'browser' : 'electron', { args });
    vault.page.on('request', (request) => requests.push(request.url()));
  });
  afterAll(() => vault?.close());

  const code = () => vault.page.getByRole('img', { name: 'QR code of the payment to sign' }).last();
  const shownFrame = async () => readImage(await vault.page.screenshot({ clip: await code().boundingBox() }));

  async function watchAnimation(protocol) {
    const receive = protocol.receiver();
    for (let shots = 0; shots < 200; shots++) {
      const psbt = receive(await shownFrame());
      if (psbt) return psbt;
    }
    throw new Error('The animation never added up to a PSBT');
  }

  it.each([
    { name: 'BBQr', protocol: bbqr, cosigner: 'Safe' },
    { name: 'UR', protocol: ur, cosigner: 'Bank' },
  ])('goes out and back as $name, to a mined payment', async ({ protocol, cosigner }) => {
    const { page, node, button, heading } = vault;
    const address = await node.newAddress();
    await vault.pay(address, '0.004');
    await button('Sign with Home').click();
    await heading('1 more signature needed');
    await button(`Sign with ${cosigner}`).click();

    const unsigned = await watchAnimation(protocol);
    const signed = await vault[cosigner.toLowerCase()].sign(unsigned.toString('base64'));
    writeVideo(video, protocol.frames(Buffer.from(signed, 'base64')));
    await button('Scan the reply').click();
    await heading('Ready to broadcast');

    const txid = await vault.broadcast();
    await node.mine();
    expect((await node.miner('gettransaction', txid)).confirmations).toBe(1);
    expect(await node.miner('getreceivedbyaddress', address)).toBe(0.004);
    await heading('Confirmed');
    expect(requests.filter((url) => !url.startsWith(page.url().replace(/[^/]*$/, '')))).toEqual([]);
  });

  it('C8: pauses, steps, thins the code and fills the window', async () => {
    const { page, button } = vault;
    await vault.pay(await vault.node.newAddress(), '0.003');
    await button('Sign with Bank').click();
    await page.getByText('Hard to scan?').click();
    await checkScreen(page, 'sign by QR');
    const partCount = (frame) => Number(/\/\d+-(\d+)\//.exec(frame)[1]);
    const dense = await shownFrame();
    await page.getByLabel('Low', { exact: true }).check();
    await button('Pause').click();
    const paused = await shownFrame();
    expect(partCount(paused)).toBeGreaterThan(2 * partCount(dense));

    await button('Next part').click();
    expect(await shownFrame()).not.toBe(paused);
    await button('Previous part').click();
    const { width } = await code().boundingBox();
    await button('Full screen').click();
    expect(await shownFrame()).toBe(paused);
    expect((await code().boundingBox()).width).toBeGreaterThan(1.5 * width);
    await page.keyboard.press('Escape');
  });

  it('C3: reads back the animation that it saved, and credits nobody for it', async () => {
    const { page, button } = vault;
    const { fileName, path } = await vault.download(() => button('Save as an image').click());
    expect(fileName).toMatch(/\.gif$/);
    writeVideo(video, ['p1of9 the camera sees something else']);
    await button('Scan the reply').click();
    await page.getByText('1 of 9 parts').waitFor();
    await page.getByRole('radio', { name: 'Image' }).click();
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.getByText('Choose an image').click()]);
    await chooser.setFiles(path);
    await page
      .getByRole('alert')
      .getByText(/signature/)
      .waitFor();
  });

  it('C8: offers a way on without a camera, and names the parts that a paste lacks', async () => {
    const { page, button } = vault;
    await page.evaluate(() => {
      navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', 'NotAllowedError'));
    });
    await button('Try again').click();
    await page.getByText('Quorate may not use the camera').waitFor();
    await checkScreen(page, 'camera denied');

    const [{ psbt }] = (await vault.app.call('payment.list', { wallet: vault.wallet.id })).payments;
    const frames = bbqr.frames(Buffer.from(await vault.bank.sign(psbt), 'base64'));
    await page.getByRole('radio', { name: 'Paste' }).click();
    await page.getByLabel('The text of the code').fill(frames.slice(0, -1).join('\n'));
    await button('Read it').click();
    await page.getByText('Still missing: 1.').waitFor();
    await checkScreen(page, 'scan by paste');
    await page.getByLabel('The text of the code').fill(frames.at(-1));
    await button('Read it').click();
    await vault.heading('1 more signature needed');
  });
});

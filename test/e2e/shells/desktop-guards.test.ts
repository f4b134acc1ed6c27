import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { freePort } from '../../../main/chain/bitcoind/process';
import { electronPath, rootFlags } from '../../../scripts/programs.mjs';
import { built, tempFolder } from '../../support/folders';
import { noElectron, openWindow } from '../../support/window';

describe.skipIf(noElectron)('the desktop window', () => {
  let window;
  let outside;
  let outsideUrl;
  let env;
  let visits = 0;
  const ipc = (request) => window.page.evaluate((sent) => globalThis.quorate.call(sent), request);
  const refusalOf = async (method, input) => (await ipc({ callId: '1', method, input })).error?.code;

  beforeAll(async () => {
    outside = createServer((_, response) => {
      visits++;
      response.end('elsewhere');
    });
    await once(outside.listen(0, '127.0.0.1'), 'listening');
    outsideUrl = `http://127.0.0.1:${outside.address().port}/`;
    env = { BITCOIN_NETWORK: 'regtest', BITCOIN_RPC_PORT: String(await freePort()) };
    window = await openWindow('electron', {
      env,
      args: ['--use-fake-device-for-media-stream'],
    });
    await window.page.getByRole('heading').first().waitFor();
  });
  afterAll(async () => {
    outside.close();
    await window.close();
  });

  it('gives the page the bridge and nothing of Node', async () => {
    const seen = await window.page.evaluate(() => [
      typeof require,
      typeof process,
      typeof Buffer,
      Object.keys(globalThis.quorate),
    ]);
    expect(seen).toEqual(['undefined', 'undefined', 'undefined', ['call', 'cancel', 'subscribe']]);
    const preferences = await window.electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
    );
    expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
  });

  it('refuses a malformed or unknown call, and a wallet call while locked', async () => {
    for (const request of [null, 'session.state', { method: 'session.state' }])
      expect((await ipc(request)).error.code).toBe('bad-request');
    expect(await refusalOf('session.unlock', { password: 7 })).toBe('bad-request');
    expect(await refusalOf('constructor', {})).toBe('unknown-method');
    expect(await refusalOf('wallet.list', {})).toBe('locked');
  });

  it('allows the camera and notifications, and no other permission', async () => {
    const answers = await window.page.evaluate(async () => {
      const tried = (wanted) =>
        navigator.mediaDevices.getUserMedia(wanted).then(
          () => 'granted',
          (error) => error.name,
        );
      const place = await navigator.permissions.query({ name: 'geolocation' });
      return [
        await tried({ video: true }),
        await tried({ audio: true }),
        await Notification.requestPermission(),
        place.state,
      ];
    });
    expect(answers).toEqual(['granted', 'NotAllowedError', 'granted', 'denied']);
  });

  it('hands a file and a link to the instance that is running, which holds them until unlocked', async () => {
    const file = join(tempFolder(), 'rent.psbt');
    writeFileSync(file, 'cHNidP8=');
    const running = await window.electron.evaluate(() => ({ ...process.env }));
    await window.page.evaluate(() => {
      globalThis.openings = 0;
      globalThis.quorate.subscribe((event) => event.type === 'opened' && globalThis.openings++);
    });
    const second = spawn(
      electronPath(),
      [...rootFlags(), join(built, 'main', 'desktop.js'), file, 'bitcoin:?amount=1'],
      { env: running, stdio: 'ignore' },
    );
    expect(await once(second, 'exit')).toEqual([0, null]);
    await expect.poll(() => window.page.evaluate(() => globalThis.openings), { timeout: 30_000 }).toBe(2);
    expect(await refusalOf('session.takeOpened', {})).toBe('locked');
  });

  it('cannot fetch from elsewhere, open another window or navigate away', async () => {
    const { page, electron } = window;
    expect(
      await page.evaluate(
        (url) =>
          fetch(url, { mode: 'no-cors' }).then(
            () => 'fetched',
            () => 'refused',
          ),
        outsideUrl,
      ),
    ).toBe('refused');
    expect(await page.evaluate((url) => globalThis.open(url), outsideUrl)).toBeNull();
    const prevented = await electron.evaluate(({ BrowserWindow }, url) => {
      const { webContents } = BrowserWindow.getAllWindows()[0];
      const answer = new Promise((resolve) =>
        webContents.once('will-navigate', (event) => resolve(event.defaultPrevented)),
      );
      webContents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
      return answer;
    }, outsideUrl);
    expect(prevented).toBe(true);
    const urls = await electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows().map((each) => each.webContents.getURL()),
    );
    expect(urls).toEqual(['app://quorate/']);
    expect(visits).toBe(0);
  });

  it('remembers its size', async () => {
    await window.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setContentSize(1010, 700));
    await window.close();
    expect(JSON.parse(readFileSync(join(window.home, 'window', 'size.json'), 'utf8'))).toMatchObject({
      width: 1010,
      height: 700,
    });
    window = await openWindow('electron', { env, home: window.home });
    expect(await window.page.evaluate(() => innerWidth)).toBe(1010);
  });

  it('quits with no complaint while its page is still loading', async () => {
    const early = await openWindow('electron', { env });
    const exit = once(early.electron.process(), 'exit');
    await early.close();
    expect(await exit).toEqual([0, null]);
  });
});

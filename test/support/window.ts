import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron, chromium } from 'playwright-core';
import { electronPath, findBrowser, hasDisplay, onPath, rootFlags } from '../../scripts/programs.mjs';
import { startCli } from './cli';
import { built, cleanEnvironment, tempFolder } from './folders';

export const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--disable-gpu',
];

/** For `describe.skipIf`: without Electron's binary and a display for it, only the browser shell can be driven. */
export const noElectron = !electronPath() || !(hasDisplay() || onPath('Xvfb'));

/** A display of the test's own, on a Linux machine that has none. */
export async function startDisplay() {
  if (hasDisplay()) return { env: {}, stop: () => true };
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1100x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await once(server.stdout, 'data');
  return { env: { DISPLAY: `:${String(number).trim()}` }, stop: () => server.kill() };
}

async function openElectron(env, args, { quiet }) {
  const display = await startDisplay();
  const electron = await _electron.launch({
    executablePath: electronPath(),
    args: [...(quiet ? QUIET : ['--disable-gpu']), ...rootFlags(), join(built, 'main', 'desktop.js'), ...args],
    env: cleanEnvironment({ ...env, ...display.env }),
  });
  return {
    electron,
    page: await electron.firstWindow(),
    async download(click) {
      const path = join(tempFolder(), 'saved');
      // This stands in for the person at the native dialog.
      await electron.evaluate(({ session }, savePath) => {
        globalThis.saved = new Promise((resolve) => {
          session.defaultSession.once('will-download', (_, item) => {
            item.setSavePath(savePath);
            item.once('done', () => resolve(item.getFilename()));
          });
        });
      }, path);
      await click();
      const fileName = await electron.evaluate(() => globalThis.saved);
      return { fileName, path, bytes: readFileSync(path) };
    },
    close: () => electron.close().finally(display.stop),
  };
}

async function openBrowser(env, args, { locale }) {
  const server = startCli(['serve'], { env });
  const url = await server.waitFor(/http:\S+(?=\s)/);
  const browser = await chromium.launch({ executablePath: findBrowser(), args: [...QUIET, ...args] });
  const page = await (await browser.newContext({ viewport: { width: 1200, height: 800 }, locale })).newPage();
  await page.goto(url);
  return {
    url,
    page,
    async download(click) {
      const [download] = await Promise.all([page.waitForEvent('download'), click()]);
      const path = join(tempFolder(), 'saved');
      await download.saveAs(path);
      return { fileName: download.suggestedFilename(), path, bytes: readFileSync(path) };
    },
    async close() {
      await browser.close();
      server.child.kill();
      await server.done;
    },
  };
}

/**
 * The built app in a real window. `args` go to Chromium, and Electron without `quiet` starts as a user's does.
 * `locale` is the browser's. `download(click)` gives the file that a click saves.
 */
export async function openWindow(
  shell,
  { env = {}, home = join(tempFolder(), 'home'), args = [], quiet = true, locale } = {},
) {
  if (!existsSync(join(built, 'renderer'))) throw new Error('Run "npm run build" first.');
  const window = await (shell === 'electron' ? openElectron : openBrowser)({ ...env, QUORATE_HOME: home }, args, {
    quiet,
    locale,
  });
  return { ...window, home };
}

// Finds the programs that the app and its tests run in. It needs nothing installed.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Electron's binary, if it is here already. This downloads nothing. */
export function electronPath() {
  const folder = join(root, 'node_modules', 'electron');
  const record = join(folder, 'path.txt');
  const name = existsSync(record) ? readFileSync(record, 'utf8') : 'electron';
  return [join(process.env.ELECTRON_OVERRIDE_DIST_PATH || join(folder, 'dist'), name)].find(existsSync);
}

/** An installed Chromium, Chrome or Edge. With none, Playwright uses the one that it downloaded. */
export function findBrowser() {
  const usual = [
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    join(process.env.PROGRAMFILES ?? '/', 'Google', 'Chrome', 'Application', 'chrome.exe'),
    join(process.env['PROGRAMFILES(X86)'] ?? '/', 'Microsoft', 'Edge', 'Application', 'msedge.exe'),
  ];
  return (
    process.env.QUORATE_BROWSER ||
    onPath('chromium', 'google-chrome', 'chromium-browser', 'microsoft-edge') ||
    usual.find(existsSync)
  );
}

export const hasDisplay = () =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Chromium cannot make its sandbox for root, and refuses to start without being told. */
export const rootFlags = () => (process.getuid?.() === 0 ? ['--no-sandbox'] : []);

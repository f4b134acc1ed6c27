import { webcrypto } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, type BrowserWindow, dialog, powerMonitor, shell } from 'electron';
import { reportOf } from '../../../shared/errors';
import { createApplication } from '../../services/application';
import type { Host } from '../../services/context';
import { settleIn } from '../settle';
import { guardSession, PAGE_URL, prepareGuards } from './guards';
import { connect } from './ipc';
import { installMenus } from './menu';
import { watchOpening } from './opening';
import { scryptApart } from './scrypt';
import { createWindow } from './window';

let window: BrowserWindow | undefined;

const confirm: Host['confirm'] = async ({ title, detail, accept }) => {
  if (!window) return false;
  const buttons = ['Cancel', accept];
  const answer = await dialog.showMessageBox(window, {
    type: 'warning',
    message: title,
    detail,
    buttons,
    defaultId: 0,
    cancelId: 0,
  });
  return answer.response === 1;
};

async function start(): Promise<void> {
  // Older Electrons have no global `crypto`, which @noble draws its randomness from.
  if (!globalThis.crypto) Object.assign(globalThis, { crypto: webcrypto });
  process.umask(0o077);
  const application = createApplication({
    shell: 'electron',
    env: process.env,
    confirm,
    openLink: (url) => shell.openExternal(url),
    scrypt: scryptApart,
  });
  const { home, log } = application.app;
  const onFault = (error: unknown): void => log.note('the desktop shell met a fault', error);

  const windowFolder = join(home, 'window');
  mkdirSync(windowFolder, { recursive: true });
  app.setPath('userData', windowFolder);
  if (!app.requestSingleInstanceLock()) return app.quit();

  prepareGuards();
  watchOpening(application.open);
  app.on('second-instance', () => {
    if (window?.isMinimized()) window.restore();
    window?.focus();
  });
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    application
      .close()
      .catch(onFault)
      .finally(() => app.exit());
  });

  await Promise.all([app.whenReady(), settleIn()]);
  guardSession(onFault);
  window = createWindow(onFault);
  connect(window, application);
  const lock = (): void => void application.call('session.lock', {}).catch(onFault);
  installMenus(window, { lock, tell: (action) => application.app.emit({ type: 'menu', action }) });
  powerMonitor.on('lock-screen', () => {
    if (!application.app.practice) lock();
  });
  // Closing the window while its page loads fails the load.
  let closing = false;
  window.once('close', () => {
    closing = true;
  });
  await window.loadURL(PAGE_URL).catch((error: unknown) => {
    if (!closing) throw error;
  });
}

start().catch((error: unknown) => {
  console.error(error);
  dialog.showErrorBox('Quorate cannot start', reportOf(error).message);
  app.exit(1);
});

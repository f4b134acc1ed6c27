import { type BrowserWindow, Menu, type MenuItemConstructorOptions } from 'electron';
import type { AppEvent } from '../../../shared/api/events';

type Action = Extract<AppEvent, { type: 'menu' }>['action'];

export function installMenus(window: BrowserWindow, actions: { tell(action: Action): void; lock(): void }): void {
  const isMac = process.platform === 'darwin';
  const item = (label: string, key: string, action: Action): MenuItemConstructorOptions => ({
    label,
    accelerator: `CmdOrCtrl+${key}`,
    click: () => actions.tell(action),
  });
  const file: MenuItemConstructorOptions[] = [
    item('New Wallet…', 'N', 'new-wallet'),
    item('Import…', 'O', 'import'),
    item('Settings', ',', 'settings'),
    { type: 'separator' },
    { label: 'Lock', accelerator: 'CmdOrCtrl+L', click: actions.lock },
    { role: isMac ? 'close' : 'quit' },
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(isMac ? [{ role: 'appMenu' } as const] : []),
      { label: '&File', submenu: file },
      { role: 'editMenu' },
      {
        label: '&View',
        submenu: [
          { role: 'resetZoom' },
          { role: 'zoomIn' },
          { role: 'zoomOut' },
          { type: 'separator' },
          { role: 'togglefullscreen' },
        ],
      },
      { role: 'windowMenu' },
      { role: 'help', submenu: [item('Manual', '/', 'help'), ...(isMac ? [] : [{ role: 'about' } as const])] },
    ]),
  );
  window.webContents.on('context-menu', (_, { isEditable, selectionText }) => {
    if (isEditable)
      Menu.buildFromTemplate([{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }]).popup();
    else if (selectionText) Menu.buildFromTemplate([{ role: 'copy' }]).popup();
  });
}

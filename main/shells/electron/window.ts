import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app, BrowserWindow, nativeTheme, screen } from 'electron';
import { z } from 'zod';

const SMALLEST = { width: 900, height: 620 };
const sizeSchema = z.object({ width: z.number().int(), height: z.number().int(), maximised: z.boolean() });
type Size = z.infer<typeof sizeSchema>;

const sizePath = (): string => join(app.getPath('userData'), 'size.json');

function rememberedSize(onFault: (error: unknown) => void): Size {
  try {
    if (existsSync(sizePath())) return sizeSchema.parse(JSON.parse(readFileSync(sizePath(), 'utf8')));
  } catch (error) {
    onFault(error);
  }
  return { width: 1200, height: 800, maximised: false };
}

export function createWindow(onFault: (error: unknown) => void): BrowserWindow {
  const size = rememberedSize(onFault);
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    title: 'Quorate',
    width: Math.min(size.width, room.width),
    height: Math.min(size.height, room.height),
    minWidth: SMALLEST.width,
    minHeight: SMALLEST.height,
    useContentSize: true,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#101413' : '#f6f7f5',
    webPreferences: {
      preload: join(BUNDLE_FOLDER, '..', 'preload', 'preload.js'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
      devTools: !app.isPackaged,
    },
  });
  if (size.maximised) window.maximize();
  window.on('close', () => {
    const { width, height } = window.isMaximized() ? size : window.getContentBounds();
    try {
      writeFileSync(sizePath(), JSON.stringify({ width, height, maximised: window.isMaximized() }), { mode: 0o600 });
    } catch (error) {
      onFault(error);
    }
  });
  return window;
}

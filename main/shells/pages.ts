import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

const POLICY = [
  "default-src 'none'",
  // The QR decoder is WebAssembly.
  "script-src 'self' 'wasm-unsafe-eval'",
  // Dialogs and menus place themselves with inline styles.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "media-src 'self' blob:",
  "font-src 'self'",
  "worker-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export const SAFE_HEADERS = {
  'content-security-policy': POLICY,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'cache-control': 'no-store',
};

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** A file of the built renderer. The path is looked up in the folder's listing, so it cannot lead out of it. */
export async function readPage(
  urlPath: string,
): Promise<{ body: Buffer; headers: Record<string, string> } | undefined> {
  const folder = join(BUNDLE_FOLDER, '..', 'renderer');
  const asset = readdirSync(join(folder, 'assets')).find((name) => urlPath === `/assets/${name}`);
  const file = urlPath === '/' ? 'index.html' : asset && join('assets', asset);
  if (!file) return undefined;
  const headers = { ...SAFE_HEADERS, 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' };
  return { body: await readFile(join(folder, file)), headers };
}

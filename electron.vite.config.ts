import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import type { Plugin } from 'vite';
import { bundledPackages } from './scripts/bundled-packages.mjs';

const out = resolve(process.env.QUORATE_OUT ?? 'out');

/** These load a binary from their own folder. All else is bundled, which also keeps our `request` override. */
const external = ['sqlite3', 'node-hid', 'usb', 'secp256k1', 'tiny-secp256k1'].map(
  (name) => new RegExp(`^${name}(/|$)`),
);

const workers = readdirSync('main', { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.worker.ts'))
  .sort()
  .map((file) => [basename(file, '.ts'), resolve('main', file)]);

// CommonJS for Node 18 and Chromium 114 is what the oldest Electron that the tests run in can load.
const commonJs = { format: 'cjs', entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' } as const;

const inRenderer = bundledPackages();

/** Gives `importer` the module `source` in place of the package `name`. */
function substitute(importer: RegExp, name: string, source: string): Plugin {
  const id = `\0substitute-${name}`;
  return {
    name: `substitute-${name}`,
    enforce: 'pre',
    resolveId: (wanted, from) => (wanted === name && from && importer.test(from) ? id : null),
    load: (wanted) => (wanted === id ? source : null),
  };
}

const RPC_CLIENT = /node_modules[\\/](bitcoin-core|request|@cypress[\\/]request)[\\/]/;

/** Loading these would stall main, and a call to the node uses none: no signed request, form, cookie or default logger. */
const unusedByRpc = [
  ...['aws-sign2', 'aws4', 'debugnyan', 'form-data', 'http-signature', 'mime-types'].map((name) =>
    substitute(RPC_CLIENT, name, 'export {};'),
  ),
  substitute(RPC_CLIENT, 'tough-cookie', 'export class CookieJar {}'),
];

/** Every reader of a file can take QR frames, and few files hold any, so their codecs load when the first is met. */
const framesOnDemand = substitute(
  /main[\\/]formats[\\/]source\.ts$/,
  '../../shared/qr/scanner',
  `import { createRequire } from 'node:module';
  export const decodeFrames = (text) => createRequire(__filename)('./qr-scanner.js').decodeFrames(text);`,
);

export default defineConfig({
  main: {
    plugins: [...unusedByRpc, framesOnDemand, bundledPackages().write],
    define: { BUNDLE_FOLDER: '__dirname' },
    build: {
      outDir: join(out, 'main'),
      emptyOutDir: true,
      target: 'node18',
      externalizeDeps: false,
      rollupOptions: {
        input: {
          desktop: resolve('main/shells/electron/main.ts'),
          quorate: resolve('main/shells/cli/main.ts'),
          program: resolve('main/shells/cli/program.ts'),
          answer: resolve('main/bitcoin/parallel/answer.ts'),
          'qr-scanner': resolve('shared/qr/scanner.ts'),
          ...Object.fromEntries(workers),
        },
        external,
        // The command line's loader gives a file `require`, and no `import()`.
        output: { ...commonJs, dynamicImportInCjs: false },
      },
    },
  },
  preload: {
    plugins: [bundledPackages().write],
    build: {
      outDir: join(out, 'preload'),
      emptyOutDir: true,
      target: 'node18',
      externalizeDeps: false,
      rollupOptions: { input: { preload: resolve('preload/preload.ts') }, output: commonJs },
    },
  },
  renderer: {
    root: 'renderer',
    plugins: [inRenderer.write, react()],
    worker: { format: 'es', plugins: () => [inRenderer.collect] },
    build: {
      outDir: join(out, 'renderer'),
      emptyOutDir: true,
      target: 'chrome114',
      minify: true,
      // An inlined font or script would need a looser content security policy.
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 2000,
      rollupOptions: { input: resolve('renderer/index.html') },
    },
  },
});

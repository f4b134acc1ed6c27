import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  define: { BUNDLE_FOLDER: JSON.stringify(resolve(process.env.QUORATE_OUT ?? 'out', 'main')) },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/setup.ts'],
    // Generous, because a time-out here only catches a hang: speed is measured by `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
});

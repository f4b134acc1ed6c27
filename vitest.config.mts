import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/{unit,conformance,regtest,e2e}/**/*.test.ts'],
    // Generous, because a time-out here only catches a hang: speed is measured by `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
});

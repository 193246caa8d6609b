import { defineConfig } from 'vitest/config';

const common = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  env: { EARSHOT_KEYRING: 'off' },
  expect: { poll: { timeout: 20_000 } },
};
const E2E = 'test/e2e/**/*.test.ts';

export default defineConfig({
  test: {
    projects: [
      { test: { ...common, name: 'unit', include: ['test/**/*.test.{ts,tsx}'], exclude: [E2E] } },
      // Real-time audio needs the processor to itself.
      {
        test: { ...common, name: 'e2e', include: [E2E], fileParallelism: false, sequence: { groupOrder: 1 } },
      },
    ],
  },
});

import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };
const E2E = 'test/e2e/**/*.test.ts';

export default defineConfig({
  test: {
    projects: [
      { test: { ...timeouts, name: 'unit', include: ['test/**/*.test.{ts,tsx}'], exclude: [E2E] } },
      // Real-time audio needs the processor to itself.
      { test: { ...timeouts, name: 'e2e', include: [E2E], fileParallelism: false, sequence: { groupOrder: 1 } } },
    ],
  },
});

import { availableParallelism } from 'node:os';
import { defineConfig, type TestProjectInlineConfiguration, type TestUserConfig } from 'vitest/config';
import { inCheckout } from './test/support/checkout.js';
import { countReporter } from './test/support/runner/count-reporter.js';
import { hostTasks } from './test/support/runner/host-tasks.js';
import { winePool } from './test/support/runner/wine-pool.js';

const comTests = 'test/**/*.com.test.ts';

function project(test: TestUserConfig): TestProjectInlineConfiguration {
  return {
    plugins: [hostTasks],
    // Not every supported Node has `using`.
    oxc: { target: 'es2022' },
    resolve: {
      alias: [
        { find: /^axgen$/, replacement: inCheckout('generator/index.ts') },
        { find: /^axgen\/runtime$/, replacement: inCheckout('runtime/index.ts') },
      ],
    },
    test: {
      runner: 'test/support/runner/skipping-runner.ts',
      testTimeout: 120_000,
      hookTimeout: 120_000,
      expect: { poll: { timeout: 20_000, interval: 10 } },
      execArgv: ['--expose-gc'],
      ...test,
    },
  };
}

export default defineConfig({
  test: {
    globalSetup: 'test/support/runner/global-setup.ts',
    reporters: ['default', countReporter],
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: [
      project({ name: 'host', include: ['test/**/*.test.ts'], exclude: [comTests] }),
      project({
        name: 'com',
        include: [comTests],
        pool: process.platform === 'win32' ? 'forks' : winePool,
        setupFiles: 'test/support/runner/child-options.ts',
      }),
    ],
  },
});

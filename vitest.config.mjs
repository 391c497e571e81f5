import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    // `npm run test:slow` and `npm run test:systems` run those.
    exclude: ["test/systems/**"],
    setupFiles: ["test/support/seed.js"],
    // Many tests wait for other processes, so there is work for one more worker than there are cores.
    maxWorkers: availableParallelism() + 1,
    // No test here leaves the machine, and reading extra certificates would double the cost of starting each Node.
    env: { NODE_EXTRA_CA_CERTS: "" },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default of one second is too short for a loaded machine.
    expect: { poll: { timeout: 60_000 } },
  },
});

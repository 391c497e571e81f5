import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const COMPILING = /package\/install\.test\.js$/;

/** On a new machine Vitest takes a short file for a quick one, and would end with this one running alone. */
class CompilingFirst extends BaseSequencer {
  async sort(files) {
    const compiles = ({ moduleId }) => Number(COMPILING.test(moduleId));
    return (await super.sort(files)).sort((a, b) => compiles(b) - compiles(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    // Those are slow, and `npm run test:systems` runs them.
    exclude: ["test/systems/**"],
    setupFiles: ["test/support/seed.js"],
    // Many tests wait for other processes, so there is work for one more worker than there are cores.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: CompilingFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

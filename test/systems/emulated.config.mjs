// Vitest stays on this processor, and starts its workers with the Node that EMULATED_NODE names.
import { defineConfig } from "vitest/config";
import everything from "../../vitest.config.mjs";

process.execPath = process.env.EMULATED_NODE;

export default defineConfig({
  test: { ...everything.test, pool: "forks", maxWorkers: 2, testTimeout: 3_600_000 },
});

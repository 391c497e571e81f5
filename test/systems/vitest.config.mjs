// The tests that `npm test` leaves out. Those of the projects "slow" and "waiting" need only Node and apt, and CI runs them.
import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import everyday, { SLOW } from "../../vitest.config.mjs";

const root = join(import.meta.dirname, "../..");

const COMPILING = ["test/systems/sanitizers.test.js", "test/systems/install.test.js"];

/** These are in `npm test` too, where they draw fewer cases. */
const PROPERTIES = readdirSync(join(root, "test"), { recursive: true })
  .map((name) => `test/${name}`)
  .filter((file) => file.endsWith(".test.js") && readFileSync(join(root, file), "utf8").includes("support/runs.js"));

const project = (name, test) => ({
  test: {
    ...everyday.test,
    name,
    root,
    maxWorkers: undefined,
    testTimeout: 3_600_000,
    hookTimeout: 600_000,
    env: { THOROUGH: "1" },
    ...test,
  },
});

export default defineConfig({
  test: {
    maxWorkers: availableParallelism() + 1,
    projects: [
      project("slow", { include: [...COMPILING, ...PROPERTIES], exclude: [] }),
      project("waiting", { include: SLOW, exclude: [], env: everyday.test.env, testTimeout: 120_000 }),
      project("systems", { include: ["test/systems/*.test.js"], exclude: COMPILING }),
    ],
  },
});

import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These spend most of their time in other programs, such as FFmpeg and Chromium, so they belong to `npm run test:slow`. */
export const SLOW = [
  "movies/*",
  "browser/{piece,playground}",
  "live/{editor,page,saving,truth}",
  "media/{pictures,table}",
  "batch/queue",
  "sound/*",
  "devices/{windows,x11}",
].map((name) => `test/${name}.test.js`);

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    // `npm run test:slow` and `npm run test:systems` run those.
    exclude: ["test/systems/**", ...SLOW],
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

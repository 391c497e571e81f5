// Puts a picture through a filter once, which leaves the code that V8 compiled for it. See load.cjs.
const { spawnSync } = require("node:child_process");
const { existsSync, mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

const command = join(__dirname, "../dist/gridpatch.cjs");

/** It takes the paths that most patches take: bytes, a formula, its generated loop, and sampling. */
const FILTER =
  "[sharpen] -> [#warp y + 0.1 * sin(9 * u); x] -> [#shade smoothstep(0, 1, $f1) * hypot(u, v)] -> [#fit 64]";

function warmUp() {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-"));
  const files = ["-e", FILTER, join(__dirname, "../patches/sample.jpg"), join(folder, "out.jpg")];
  spawnSync(process.execPath, [command, "apply", ...files], { stdio: "ignore" });
  rmSync(folder, { recursive: true });
}

try {
  // In a checkout, npm installs before it builds.
  if (existsSync(command)) warmUp();
} catch {
  // Without a temporary folder, the first command to run a patch leaves the cache.
}

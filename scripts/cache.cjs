// Runs each command that keeps the code that V8 compiled for it. See load.cjs.
const { spawnSync } = require("node:child_process");
const { existsSync, mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

const dist = join(__dirname, "../dist");
const sample = join(__dirname, "../patches/sample.jpg");

function gridpatch(...args) {
  spawnSync(process.execPath, [join(dist, "gridpatch.cjs"), ...args], { stdio: "ignore" });
}

function warmUp() {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-"));
  gridpatch("run", join(__dirname, "warm-up.gp"));
  gridpatch("apply", "sharpen", sample, join(folder, "applied.jpg"));
  gridpatch("batch", "sharpen", sample, "-o", folder);
  rmSync(folder, { recursive: true });
}

try {
  // In a checkout, npm installs before it builds.
  if (existsSync(dist)) warmUp();
} catch {
  // Without a temporary folder, each command leaves its cache when it is first used.
}

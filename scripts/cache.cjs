// Puts a picture through a filter once, which leaves the code that V8 compiled for it. See load.cjs.
const { spawnSync } = require("node:child_process");
const { existsSync, mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

const command = join(__dirname, "../dist/gridpatch.cjs");

function warmUp() {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-"));
  const files = ["sharpen", join(__dirname, "../patches/sample.jpg"), join(folder, "out.jpg")];
  spawnSync(process.execPath, [command, "apply", ...files], { stdio: "ignore" });
  rmSync(folder, { recursive: true });
}

try {
  // In a checkout, npm installs before it builds.
  if (existsSync(command)) warmUp();
} catch {
  // Without a temporary folder, the first command to run a patch leaves the cache.
}

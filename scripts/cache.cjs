// Runs a small patch, and keeps the code that V8 compiled for it. See load.cjs.
const { existsSync } = require("node:fs");
const { join } = require("node:path");

const loader = join(__dirname, "../dist/load.cjs");

// In a checkout, npm installs before it builds.
if (existsSync(loader)) {
  const { doors, writeCache } = require(loader);
  process.on("exit", writeCache);
  process.argv.splice(2, Infinity, "run", join(__dirname, "warm-up.gp"));
  doors.command();
}

// Loads the bundle with the code that V8 compiled at install, which saves much of the time to start. V8 passes over a cache
// that another version made. The build copies this file beside the bundle.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "core.cjs");
const cacheFile = join(__dirname, "core.cache");
const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
const bundle = {};
script.runInThisContext()(bundle, require, filename);

module.exports = { doors: bundle.exports, script, cacheFile };

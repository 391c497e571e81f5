// Loads the bundle with the code that V8 compiled for it before, which saves much of the time to start. The build copies
// this file beside the bundle.
const fs = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "core.cjs");

// V8 takes any cache of its own version number, though builds of Node that share one may lay out their heaps
// differently, and then it crashes. So each executable has a cache of its own.
const executableBytes = fs.statSync(process.execPath, { throwIfNoEntry: false })?.size;
const executable = `${process.version}-${process.arch}-${executableBytes}`;
const cacheFile = join(__dirname, `core-${executable}.cache`);

function readCache() {
  try {
    return fs.readFileSync(cacheFile);
  } catch {
    return undefined;
  }
}

const cachedData = readCache();
const script = new Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
const bundle = {};
script.runInThisContext()(bundle, require, filename);

function writeCache() {
  const temporary = `${cacheFile}.${process.pid}.cache`;
  try {
    fs.accessSync(__dirname, fs.constants.W_OK);
    try {
      fs.writeFileSync(temporary, script.createCachedData(), { flush: true });
      fs.renameSync(temporary, cacheFile);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  } catch {
    // A folder that is read-only or full only makes the next start slower.
  }
}

// The install script leaves the cache. Where it did not run, or Node has changed since, the first patch to run does.
const runsPatch = require.main?.path === __dirname && ["run", "apply", "batch"].includes(process.argv[2]);
const lacksCache = !cachedData || script.cachedDataRejected;
if (runsPatch && lacksCache && process.execArgv.length === 0) process.on("exit", writeCache);

module.exports = { entryPoints: bundle.exports };

// usage: node scripts/prebuild.mjs [wasm] [linux-x64] [linux-arm64]
// Builds the binaries that the package carries: those that are named, or all. package.sh installs the compilers.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { copyPrebuiltToDist, PREBUILT, ROOT } from "./prebuilt.mjs";

const NATIVE = join(ROOT, "native");
const WORK = join(dirname(PREBUILT), "work");

const run = (program, args, options) =>
  execFileSync(program, args, { stdio: ["ignore", "ignore", "inherit"], ...options });

/** A gyp file is JSON with comments and trailing commas. */
function gypVariables() {
  const text = readFileSync(join(NATIVE, "binding.gyp"), "utf8");
  return JSON.parse(text.replace(/^\s*#.*/gm, "").replace(/,(?=\s*[\]}])/g, "")).variables;
}

function buildWasm() {
  const { engine_sources, kernel_sources, exact_flags } = gypVariables();
  const target = ["--target=wasm32-wasi", "--sysroot=/usr"];
  const features = [
    "-msimd128",
    "-matomics",
    "-mmutable-globals",
    "-mbulk-memory",
    "-mnontrapping-fptoint",
    "-msign-ext",
  ];
  const language = [
    "-std=gnu++17",
    "-fno-exceptions",
    "-fno-rtti",
    "-ftls-model=local-exec",
    "-DLIST_KERNELS=listBaselineKernels",
  ];
  const objects = [...engine_sources, ...kernel_sources, "src/wasm/module.cc"].map((source) => {
    const object = join(WORK, `${source.replaceAll("/", "-")}.o`);
    run("clang++", [...target, ...features, ...language, ...exact_flags, "-c", source, "-o", object], { cwd: NATIVE });
    return object;
  });
  const output = join(WORK, "kernels.wasm");
  // With the stack below the data, its overflow traps and spoils nothing.
  const layout = [
    "-mexec-model=reactor",
    "-Wl,--stack-first,-z,stack-size=1048576,--initial-memory=2097152,--max-memory=4294967296",
  ];
  // The C library was not built for threads, and module.cc guards the one part of it that they share.
  const threads = ["-Wl,--import-memory,--shared-memory,--no-check-features,--export=__stack_pointer"];
  run("clang++", [...target, ...layout, ...threads, "-Wl,--strip-all", ...objects, "-o", output]);
  return output;
}

function buildAddon(arch, triplet) {
  for (const name of ["binding.gyp", "src"]) cpSync(join(NATIVE, name), join(WORK, name), { recursive: true });
  const nodeGyp = createRequire(import.meta.url).resolve("node-gyp/bin/node-gyp.js");
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, "include/node/node_api.h")) ? [`--nodedir=${prefix}`] : [];
  const env = {
    ...process.env,
    CC: `${triplet}-gcc`,
    CXX: `${triplet}-g++`,
    AR: `${triplet}-ar`,
    // It brings its own part of the C++ library, which is older than the compiler's on many systems.
    LDFLAGS: "-s -static-libstdc++ -Wl,--exclude-libs,ALL -Wl,--gc-sections -Wl,-Bsymbolic",
  };
  const args = [nodeGyp, "rebuild", `--arch=${arch}`, "--jobs=max", "--loglevel=error", ...headers];
  run(process.execPath, args, { cwd: WORK, env });
  return join(WORK, "build/Release/gridpatch.node");
}

const TARGETS = {
  wasm: { file: "kernels.wasm", build: buildWasm },
  "linux-x64": { file: "linux-x64.node", build: () => buildAddon("x64", "x86_64-linux-gnu") },
  "linux-arm64": { file: "linux-arm64.node", build: () => buildAddon("arm64", "aarch64-linux-gnu") },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS);
const unknown = names.find((name) => !Object.hasOwn(TARGETS, name));
if (unknown) {
  console.error(`There is no target ${unknown}. Choose from: ${Object.keys(TARGETS).join(" ")}`);
  process.exit(2);
}

mkdirSync(PREBUILT, { recursive: true });
for (const stale of readdirSync(dirname(PREBUILT)))
  if (stale !== basename(PREBUILT)) rmSync(join(dirname(PREBUILT), stale), { recursive: true });
for (const name of names) {
  const { file, build } = TARGETS[name];
  if (existsSync(join(PREBUILT, file))) continue;
  console.error(`Building ${file}`);
  mkdirSync(WORK);
  renameSync(build(), join(PREBUILT, file));
  rmSync(WORK, { recursive: true });
}
copyPrebuiltToDist();

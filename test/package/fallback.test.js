// What serves where the addon does not load, and what the user is told.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { BUILT, copyOfPackage, PREBUILT, WASM } from "./support.js";

const GARBAGE = Buffer.from("This is no binary, though it is long enough to have the header of one. ".repeat(3));
const PATCH = "[loadbang] -> [msg 30 30 # 1 2 3] -> [# * 2] -> [#fold +] -> [#fold +] -> [print]";

const node = (args, env, cwd) =>
  spawnSync(process.execPath, args, { cwd, encoding: "utf8", env: { ...process.env, ...env } });
const command = (root, args, env, cwd) => node([join(root, "dist/gridpatch.cjs"), ...args], env, cwd);
const run = (root, env) => command(root, ["run", "a.gp"], env, folderWith({ "a.gp": PATCH }));

function statusOf(root, env) {
  const script = `console.log(JSON.stringify(require(process.argv[1]).entryPoints.index().engineStatus()))`;
  return JSON.parse(node(["-e", script, join(root, "dist/load.cjs")], env).stdout);
}

test("WebAssembly serves where no addon loads: with the same bytes, and no warning", () => {
  const root = copyOfPackage({ [WASM]: WASM, [PREBUILT]: GARBAGE });
  const folder = folderWith();
  expect(command(root, ["apply", "edges", SAMPLE, "wasm.ppm"], {}, folder)).toMatchObject({ status: 0, stderr: "" });
  gridpatch(["apply", "edges", SAMPLE, "native.ppm"], { cwd: folder });
  expect(readFileSync(join(folder, "wasm.ppm")).equals(readFileSync(join(folder, "native.ppm")))).toBe(true);
  expect(command(root, ["doctor"]).stdout).toMatch(
    /^native +no, so WebAssembly serves.*prebuilt addon does not load \(.*invalid ELF header.*\nsimd +wasm/m,
  );
});

test("the prebuilt addon serves where one that was built here does not load", () => {
  expect(statusOf(copyOfPackage({ [BUILT]: GARBAGE, [PREBUILT]: BUILT }))).toMatchObject({ native: true });
});

test("a run that falls back to the evaluator says so once, unless it was asked for", () => {
  const root = copyOfPackage();
  const { stdout, stderr } = run(root);
  expect(stdout).toContain("3600");
  expect(stderr).toMatch(/^gridpatch: warning: grids are computed in JavaScript.*install script has not run.*\n$/);
  expect(run(root, { GRIDPATCH_NATIVE: "0" })).toMatchObject({ stdout, stderr: "" });
  const doctor = command(root, ["doctor"]);
  expect(doctor).toMatchObject({ stdout: expect.stringMatching(/evaluator serves.*install script/), stderr: "" });
});

test("so does a batch, whatever its number of processes, and the library", () => {
  const root = copyOfPackage();
  const picture = Buffer.concat([Buffer.from("P6 20 20 255\n"), Buffer.alloc(1200)]);
  const folder = folderWith({ "in/a.ppm": picture, "in/b.ppm": picture, "in/c.ppm": picture });
  const batch = command(root, ["batch", "negative", "in", "-o", "out", "--jobs", "2"], {}, folder);
  expect(batch.status, batch.stderr).toBe(0);
  expect(batch.stderr.match(/computed in JavaScript/g)).toHaveLength(1);

  const script = `const { Grid, configureEngine } = require(process.argv[1]).entryPoints.index();
    for (const threads of [1, 2]) configureEngine({ threads }), Grid.of([999], [1]).op("+", 1).values();`;
  const { stderr } = node(["-e", script, join(root, "dist/load.cjs")]);
  expect(stderr.match(/\[GRIDPATCH_EVALUATOR\]/g)).toHaveLength(1);
});

test.each([
  ["npm", {}, "npm approve-scripts gridpatch"],
  ["npm --global", { at: "lib/node_modules/gridpatch", project: {} }, "npm config set allow-scripts=gridpatch"],
  ["pnpm", { at: "node_modules/.pnpm/gridpatch@0.1.0/node_modules/gridpatch" }, "pnpm approve-builds"],
  ["bun", { project: { "package.json": "{}", "bun.lock": "" } }, "bun pm trust gridpatch"],
])("a blocked install script gets the cure of %s, and no compiler is blamed", (_, layout, cure) => {
  const root = copyOfPackage({}, layout);
  const { problem } = statusOf(root);
  expect(problem).toContain(cure);
  expect(problem).toContain(`node ${join(root, "native/install.mjs")}`);
  expect(problem).not.toContain("compiler");
});

test("tools are blamed only if they are missing, and only those", () => {
  const { problem } = statusOf(copyOfPackage(), { PATH: folderWith({ make: "", python3: "" }) });
  expect(problem).toContain("needs a C++ compiler (sudo apt install g++ make python3)");
});

test.each([
  ["darwin", /no prebuilt addon for darwin.*xcode-select --install/],
  ["win32", /^the addon does not compile on Windows/],
])("on %s the advice is that system's", (platform, advice) => {
  const folder = folderWith({ "as.cjs": `Object.defineProperty(process, "platform", { value: "${platform}" });` });
  const env = { NODE_OPTIONS: `--require ${join(folder, "as.cjs")}`, PATH: folder };
  expect(statusOf(copyOfPackage({ [WASM]: WASM }), env)).toMatchObject({
    simd: "wasm",
    problem: expect.stringMatching(advice),
  });
});

test("WebAssembly that cannot load is named as a cause, and is an error if it was asked for", () => {
  expect(statusOf(copyOfPackage({ [WASM]: WASM }), { NODE_OPTIONS: "--jitless" }).problem).toContain("--jitless");
  const root = copyOfPackage({ [WASM]: GARBAGE });
  expect(statusOf(root).problem).toContain("the WebAssembly kernels do not load");
  expect(run(root, { GRIDPATCH_SIMD: "wasm" })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("cannot use the instruction set wasm"),
  });
});

test("the install script builds nothing where the prebuilt addon loads", () => {
  const root = copyOfPackage({ [PREBUILT]: BUILT });
  expect(node([join(root, "native/install.mjs"), "--strict"])).toMatchObject({ status: 0, stderr: "" });
  expect(existsSync(join(root, "native/build"))).toBe(false);
});

test.each([
  ["does not compile", "#error out of tea\n", /its build failed \(.*error: #error out of tea/],
  ["does not load", "int noEntry;\n", /its build failed \(the addon does not load: .*did not self-register/],
])("an addon that %s fails only a strict install, and doctor quotes the cause", (_, source, cause) => {
  const gyp = Buffer.from('{ "targets": [{ "target_name": "gridpatch", "sources": ["src/addon.cc"] }] }');
  const root = copyOfPackage({ "native/binding.gyp": gyp, "native/src/addon.cc": Buffer.from(source) });
  const install = (...args) => node([join(root, "native/install.mjs"), ...args]).status;
  expect([install("--strict"), install()]).toEqual([1, 0]);
  expect(statusOf(root).problem).toMatch(cause);
});

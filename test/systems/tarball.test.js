// The tarball of `npm run package`, installed outside the checkout with no script and no compiler.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { cachesIn, PREBUILT, shell } from "../package/support.js";
import { folderWith, gridpatch, ROOT, SAMPLE } from "../support/command.js";
import { condaBin } from "../support/conda.js";
import { MANIFEST, NEWEST_NODE, TARBALL } from "./support.js";

const OLDEST = `nodejs=${/\d+\.\d+\.\d+/.exec(MANIFEST.engines.node)[0]}`;
/** What the package managers' own launchers call. */
const UTILITIES = ["sh", "env", "dirname", "readlink", "sed", "uname"];

let managers;

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-managers-"));
  writeFileSync(join(folder, "package.json"), "{}");
  const packages = ["npm@12.2.3", "pnpm@12.31.0", "pnpm-10@npm:pnpm@10.34.11"];
  execFileSync("npm", ["install", "--prefix", folder, "--ignore-scripts", "--silent", ...packages], { cwd: folder });
  const modules = join(folder, "node_modules");
  managers = {
    "npm 12": `node ${modules}/npm/bin/npm-cli.js`,
    "pnpm 12": `node ${modules}/pnpm/bin/pnpm.mjs`,
    "pnpm 10": `node ${modules}/pnpm-10/bin/pnpm.cjs`,
    "its own npm": "npm",
  };
  return () => rmSync(folder, { recursive: true });
});

/** A PATH with that Node and its npm, and no compiler, make or Python. */
async function barePath(nodeSpec) {
  const folder = folderWith();
  const bin = await condaBin(nodeSpec);
  for (const name of ["node", "npm"]) symlinkSync(join(bin, name), join(folder, name));
  for (const name of UTILITIES) symlinkSync(join("/usr/bin", name), join(folder, name));
  return folder;
}

/** The packages that the bundles load, some of them only for one command. */
function packagesLoadedBy(root) {
  const bundles = readdirSync(join(root, "dist")).filter((name) => name.endsWith(".cjs"));
  const text = bundles.map((name) => readFileSync(join(root, "dist", name), "utf8")).join();
  const names = [...text.matchAll(/\brequire\d*\(\s*"([@a-z][^"]*)"\s*\)/g)].map((match) => match[1]);
  return [...new Set(names)].filter((name) => !isBuiltin(name));
}

test.each([
  [OLDEST, "its own npm"],
  [OLDEST, "pnpm 10"],
  [NEWEST_NODE, "npm 12"],
  [NEWEST_NODE, "pnpm 12"],
])("on %s with %s, a batch runs natively, and as WebAssembly once the addon has gone", async (nodeSpec, manager) => {
  const project = folderWith({ "package.json": "{}", "photos/a.jpg": readFileSync(SAMPLE) });
  const env = { PATH: `${await barePath(nodeSpec)}:${project}/node_modules/.bin`, TARBALL };
  const add = manager.includes("pnpm") ? "add --config.engine-strict=true" : "install --engine-strict";
  await shell(project, `${managers[manager]} ${add} --ignore-scripts "$TARBALL"`, env);
  const root = realpathSync(join(project, "node_modules/gridpatch"));
  const doctor = async () => JSON.parse((await shell(project, "gridpatch doctor --json", env)).stdout);
  gridpatch(["batch", "edges", "photos", "-o", "wanted", "--format", "ppm"], { cwd: project });
  const expectBatch = async (output) => {
    const { stderr } = await shell(project, `gridpatch batch edges photos -o ${output} --format ppm`, env);
    expect(stderr).not.toContain("warning");
    const [got, wanted] = [output, "wanted"].map((folder) => readFileSync(join(project, folder, "a.ppm")));
    expect(got.equals(wanted)).toBe(true);
  };

  const native = await doctor();
  expect(native).toMatchObject({ native: true, simd: expect.not.stringMatching("wasm"), codecs: { jpeg: "sharp" } });
  expect(native.node.startsWith("20.")).toBe(nodeSpec === OLDEST);
  await expectBatch("native");
  await shell(project, "gridpatch export prism -o site && gridpatch export --editor -o playground", env);
  for (const site of ["site", "playground"])
    expect(readdirSync(join(project, site))).toEqual(
      expect.arrayContaining(["index.html", "worker.js", "kernels.wasm"]),
    );
  expect(cachesIn(root)).toHaveLength(1);
  const packages = packagesLoadedBy(root);
  expect(packages).toContain("sharp");
  await shell(root, `node -e 'for (const name of process.argv.slice(1)) require(name)' ${packages.join(" ")}`, env);

  rmSync(join(root, PREBUILT));
  const cure = manager.includes("pnpm") ? "pnpm approve-builds" : "npm approve-scripts gridpatch";
  expect(await doctor()).toMatchObject({ native: false, simd: "wasm", problem: expect.stringContaining(cure) });
  await expectBatch("wasm");
});

test("it carries three binaries, and nothing that was built for this machine alone", () => {
  const files = execFileSync("tar", ["-tf", TARBALL], { encoding: "utf8" }).split("\n");
  expect(files.filter((file) => /\.(node|wasm|cache|o|a)$/.test(file)).sort()).toEqual(
    ["kernels.wasm", "linux-arm64.node", "linux-x64.node"].map((name) => `package/dist/prebuilt/${name}`),
  );
});

test.each(["x64", "arm64"])("the addon for %s needs only glibc 2.34 and libgcc", (arch) => {
  const file = join(ROOT, `dist/prebuilt/linux-${arch}.node`);
  const needs = execFileSync("readelf", ["--wide", "--dynamic", "--version-info", file], { encoding: "utf8" });
  const libraries = [...needs.matchAll(/Shared library: \[(.*)\]/g)].map((match) => match[1]);
  expect(libraries.filter((name) => !/^(libc|libm|libgcc_s|ld-linux.*)\.so/.test(name))).toEqual([]);
  const minors = [...needs.matchAll(/GLIBC_2\.(\d+)/g)].map((match) => Number(match[1]));
  expect(Math.max(...minors)).toBe(34);
});

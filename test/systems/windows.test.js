// The tarball on the Windows build of Node, under Wine. Wine 8 runs neither sharp nor RtMidi, so they are left out.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { expectRecorded, fileOf, NAMES } from "../conformance/cases.js";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { condaPrefix } from "../support/conda.js";
import { inTmux } from "../support/terminal.js";
import { TARBALL } from "./support.js";

const WINE = "/usr/lib/wine/wine64";
const WINE_SERVER = "/usr/lib/wine/wineserver";
const COMMAND = String.raw`C:\my project\node_modules\gridpatch\dist\gridpatch.cjs`;
const PICTURE = gridpatch(["apply", "-e", "[#cast]", SAMPLE, "-", "--format", "ppm"], { encoding: "buffer" }).stdout;

let node;
let env;

beforeAll(async () => {
  node = join(await condaPrefix("nodejs=20.20.0", "win-64"), "node.exe");
  const prefix = mkdtempSync(join(tmpdir(), "gridpatch-wine-"));
  env = {
    ...process.env,
    WINEPREFIX: prefix,
    WINEDEBUG: "-all",
    WINEDLLOVERRIDES: "mscoree,mshtml=",
    LC_ALL: "C.UTF-8",
  };
  execFileSync(WINE_SERVER, ["--persistent=60"], { env, stdio: "ignore" });
  execFileSync(WINE, ["winecfg", "-v", "win10"], { env, stdio: "ignore" });
  const project = join(prefix, "drive_c/my project");
  mkdirSync(project);
  const flags = ["--os=win32", "--omit=optional", "--ignore-scripts", "--prefer-offline", "--no-audit", "--silent"];
  execFileSync("npm", ["install", "--prefix", project, ...flags, TARBALL], { cwd: project });
  return () => {
    spawnSync(WINE_SERVER, ["--kill"], { env });
    rmSync(prefix, { recursive: true, force: true, maxRetries: 5 });
  };
});

const onDrive = (path) => `Z:${path.replaceAll("/", "\\")}`;

function windowsNode(args, { cwd, input = "" } = {}) {
  const pipes = folderWith({ stdin: input });
  const relay = [node, onDrive(join(import.meta.dirname, "windows-pipes.cjs")), onDrive(pipes)];
  const { status } = spawnSync(WINE, [...relay, ...args], { cwd, env, stdio: "ignore", timeout: 300_000 });
  const bytes = readFileSync(join(pipes, "stdout"));
  return { status, bytes, stdout: bytes.toString(), stderr: readFileSync(join(pipes, "stderr"), "utf8") };
}

const onWindows = (args, options) => windowsNode([COMMAND, ...args], options);

function succeeds(args, options) {
  const result = onWindows(args, options);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

const filtered = (filter) =>
  gridpatch(["apply", filter, "-", "-", "--format", "ppm"], { input: PICTURE, encoding: "buffer" }).stdout;
const expectFile = (path, wanted) => expect(readFileSync(path).equals(wanted), path).toBe(true);

test("doctor finds WebAssembly, and gives advice for Windows", () => {
  const { stdout } = succeeds(["doctor"]);
  expect(stdout).toMatch(/win32 x64\n.*\nsimd +wasm/);
  expect(stdout).toContain("winget install");
  expect(stdout).not.toMatch(/\bapt\b|\/dev\//);
});

test.each(NAMES)("the conformance cases of %s", (name) => {
  expectRecorded(name, onWindows(["run", onDrive(fileOf(name)), "--fast"]));
});

test("apply gives Linux's bytes, between files and between pipes", () => {
  const cwd = folderWith({ "é 写真/a.ppm": PICTURE });
  expect(succeeds(["apply", "edges", String.raw`é 写真\a.ppm`, onDrive(join(cwd, "b.ppm"))], { cwd }).stderr).toBe("");
  expectFile(join(cwd, "b.ppm"), filtered("edges"));
  const { bytes } = succeeds(["apply", "sepia", "-", "-", "--format", "ppm"], { input: PICTURE });
  expect(bytes.equals(filtered("sepia"))).toBe(true);
});

test("a file that is still open as an input is replaced", () => {
  const cwd = folderWith({ "a.ppm": Buffer.concat([PICTURE, PICTURE]) });
  for (const name of ["a.grid", "wanted.grid"]) gridpatch(["apply", "negative", "a.ppm", name], { cwd });
  gridpatch(["apply", "edges", "wanted.grid", "wanted.grid"], { cwd });
  succeeds(["apply", "edges", "a.grid", "a.grid"], { cwd });
  expectFile(join(cwd, "a.grid"), readFileSync(join(cwd, "wanted.grid")));
  expect(readdirSync(cwd)).toEqual(["a.grid", "a.ppm", "wanted.grid"]);
});

test.each(["photos", String.raw`photos\**\*.ppm`])("a batch of %s runs, and resumes from a damaged log", (inputs) => {
  const cwd = folderWith({ "photos/a.ppm": PICTURE, "photos/more/b.ppm": PICTURE });
  const batch = ["batch", "edges", inputs, "-o", "out", "--resume"];
  succeeds(batch, { cwd });
  expectFile(join(cwd, "out/more/b.ppm"), filtered("edges"));
  rmSync(join(cwd, "out/a.ppm"));
  writeFileSync(join(cwd, "out/.gridpatch-batch"), "damage\n", { flag: "a" });
  expect(succeeds(batch, { cwd }).stderr).toMatch(/1 done, 0 failed, 1 up to date/);
  expect(readdirSync(join(cwd, "out"))).toEqual([".gridpatch-batch", "a.ppm", "more"]);
});

test("a batch stops a file that takes too long", () => {
  const cwd = folderWith({ "a.ppm": PICTURE, "endless.gp": "[inlet] -> [b] -> [until] -> [f]\n[outlet]" });
  const { status, stderr } = onWindows(["batch", "endless.gp", "a.ppm", "-o", "out", "--timeout", "1"], { cwd });
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("timed out") });
});

test("a patch from Notepad finds its files, its abstractions and its plug-in", () => {
  const cwd = folderWith({
    "my patches/photos/a.ppm": PICTURE,
    "my patches/parts/dims.gp": "[inlet] -> [#dim] -> [outlet]\r\n",
    "my patches/a.gp":
      "\ufeff// A comment.\r\n[loadbang] -> [#in photos\\a.ppm]\r\n  -> [parts/dims] -> [#export_list] -> [print]\r\n",
    "plug.mjs": 'export default () => console.log("plugged");',
  });
  const { stdout } = succeeds(["run", String.raw`my patches\a.gp`, "--plugin", onDrive(join(cwd, "plug.mjs"))], {
    cwd,
  });
  expect(stdout).toMatch(/^plugged\n.*360 640 3\n$/);
});

test("in a console the prompt shows Unicode, takes arrow keys, and survives a loop with no end", async () => {
  const cwd = folderWith();
  const { screen, write, tmux } = inTmux([WINE, node, COMMAND, "repl"], { cwd, env });
  const shown = () => expect.poll(screen, { timeout: 120_000 });
  await shown().toContain(".help");
  write("say = [print]\rsay <- symbol été\r");
  await shown().toContain("print: symbol été");
  write("say <- 13");
  tmux("send-keys", "Left", "2", "Enter");
  await shown().toContain("print: 123");
  write("start = [t b b] -> [until] -> [f]\rstart:1 -> [print running]\rstart <- bang\r");
  await shown().toContain("start <- bang");
  await expect
    .poll(() => tmux("send-keys", "C-c") + screen(), { timeout: 120_000, interval: 1000 })
    .toContain("interrupted");
  write(".save kept.gp\r");
  await expect.poll(() => existsSync(join(cwd, "kept.gp")), { timeout: 120_000 }).toBe(true);
});

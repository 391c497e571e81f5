import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { readGrid } from "../../index.ts";
import { folderWith, ROOT, SAMPLE, start } from "../support/command.js";

/** What `npm test` has told its own children must not reach another npm. */
const OUTSIDE = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) =>
      /^npm_(package|lifecycle|config_local)/.test(name) ? [[name, undefined]] : [],
    ),
  ),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
};

/** Runs a line that must succeed, and gives its stdout and stderr. */
export async function shell(cwd, line, env) {
  const child = start("/bin/bash", ["-ec", line], { cwd, env: { ...OUTSIDE, ...env } });
  expect(await child.exited, `${line}\n${child.output.stdout}${child.output.stderr}`).toBe(0);
  return child.output;
}

/** A repository of the working tree, with nothing built and nothing beside it. */
export async function freshClone() {
  const clone = join(folderWith(), "gridpatch");
  const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: ROOT,
    encoding: "utf8",
  });
  for (const file of files.split("\0"))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(clone, file));
  await shell(clone, "git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm clone");
  return clone;
}

export const BUILT = "native/build/Release/gridpatch.node";
export const PREBUILT = `dist/prebuilt/${process.platform}-${process.arch}.node`;
export const WASM = "dist/prebuilt/kernels.wasm";

/**
 * The built package as a package manager would lay it out `at` that path of a project, with no binary and no code
 * cache. `files` adds some: each is copied from the checkout's file of that name, or given as a Buffer.
 */
export function copyOfPackage(files = {}, { at = "node_modules/gridpatch", project = { "package.json": "{}" } } = {}) {
  const root = join(folderWith(project), at);
  const isPlain = (path) => !/dist\/(prebuilt|types|view)$|\.cache$/.test(path);
  for (const name of ["dist", "package.json", "native/install.mjs", "native/binding.gyp", "native/src", "scripts"])
    cpSync(join(ROOT, name), join(root, name), { recursive: true, filter: isPlain });
  for (const name of ["node_modules", "patches"]) symlinkSync(join(ROOT, name), join(root, name));
  for (const [name, source] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    if (typeof source === "string") cpSync(join(ROOT, source), join(root, name));
    else writeFileSync(join(root, name), source);
  }
  return root;
}

export const cachesIn = (root) => readdirSync(join(root, "dist")).filter((name) => name.endsWith(".cache"));

/** Where the kernels' speed is not the point, they build sooner so. */
export const UNOPTIMISED = { CXXFLAGS: "-O0" };

/** Installs the package in a new project and runs a batch there. */
export async function installed(source, env) {
  const project = folderWith({ "package.json": '{ "type": "module" }', "photos/a.jpg": readFileSync(SAMPLE) });
  await shell(project, 'npm install "$SOURCE" && npx gridpatch batch thumbnail photos -o small', {
    ...env,
    SOURCE: source,
  });
  expect(readGrid(join(project, "small/a.jpg")).dims).toEqual([180, 320, 3]);
  return { project, doctor: JSON.parse((await shell(project, "npx gridpatch doctor --json")).stdout) };
}

// The package as its users get it, installed outside the checkout.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readGrid } from "../../index.ts";
import { blocksOf } from "../docs/manual.js";
import { folderWith, ROOT, SAMPLE, start } from "../support/command.js";

vi.setConfig({ testTimeout: 600_000 });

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
/** Where the kernels' speed is not the point, they build sooner so. */
const UNOPTIMISED = { CXXFLAGS: "-O0" };

async function shell(cwd, line, env) {
  const child = start("bash", ["-ec", line], { cwd, env: { ...OUTSIDE, ...env } });
  expect(await child.exited, `${line}\n${child.output.stdout}${child.output.stderr}`).toBe(0);
  return child.output.stdout;
}

/** A repository of the working tree, with nothing built and nothing beside it. */
async function freshClone() {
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

/** Installs the package in a new project and runs a batch there. */
async function installed(source, env) {
  const project = folderWith({ "package.json": '{ "type": "module" }', "photos/a.jpg": readFileSync(SAMPLE) });
  await shell(project, 'npm install "$SOURCE" && npx gridpatch batch thumbnail photos -o small', {
    ...env,
    SOURCE: source,
  });
  expect(readGrid(join(project, "small/a.jpg")).dims).toEqual([180, 320, 3]);
  return { project, doctor: JSON.parse(await shell(project, "npx gridpatch doctor --json")) };
}

const CONSUMER = `import { createPatch, defineObject, Grid, type Message, registerObject, setting } from "gridpatch";
import * as grains from "gridpatch/grains";

registerObject(
  defineObject({
    name: "#gain",
    summary: "Multiplies.",
    example: { send: "1", gives: "# 2" },
    settings: { by: setting.number("How much.", 2) },
    grid: (input, { by }) => input.op("*", by satisfies number),
  }),
);
createPatch("[inlet] -> [#gain] -> [outlet]").listen(0, (message: Message) => console.log(message, Object.keys(grains)));
// @ts-expect-error: there is no such type
Grid.of([1], [1], "int8");
`;

test("a clone runs the README's first command, and packs into a package that installs", async () => {
  const clone = await freshClone();
  await shell(clone, blocksOf("README.md")[0].text.split("\n")[0], UNOPTIMISED);
  expect(readGrid(join(clone, "out.png")).dims).toEqual([360, 640, 1]);
  expect(await shell(clone, "git status --porcelain")).toBe("");
  const tarball = join(clone, (await shell(clone, "npm pack --silent")).trim());
  await shell(clone, `npx publint --strict ${tarball}`);

  const { project, doctor } = await installed(tarball);
  expect(doctor.native).toBe(true);
  const packed = (await shell(clone, `tar -tf ${tarball}`)).trim().split("\n");
  const needed =
    /^package\/(dist\/.*\.(c?js|d\.ts|html|css|svg)|docs\/[^/]*\.md|editors\/.*|native\/(src\/.*|binding.gyp|install.mjs)|patches\/.*|scripts\/(cache.cjs|warm-up.gp)|LICENSE|README.md|package.json)$/;
  expect(packed.filter((file) => !needed.test(file))).toEqual([]);
  expect(readdirSync(join(project, "node_modules/gridpatch/dist"))).toContain("core.cache");

  writeFileSync(join(project, "consumer.ts"), CONSUMER);
  await shell(
    project,
    `${clone}/node_modules/.bin/tsc --strict --noEmit --module nodenext --types node --typeRoots ${clone}/node_modules/@types consumer.ts`,
  );

  const withoutCompiler = await installed(tarball, { CC: "/no/cc", CXX: "/no/c++" });
  expect(withoutCompiler.doctor).toMatchObject({ native: false, problem: expect.stringContaining("C++ compiler") });
});

test("it installs from a git URL", async () => {
  const { doctor } = await installed(`git+file://${await freshClone()}`, UNOPTIMISED);
  expect(doctor.native).toBe(true);
});

// The package as its users get it, installed outside the checkout.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readGrid } from "../../index.ts";
import { blocksOf } from "../docs/manual.js";
import { folderWith, SAMPLE } from "../support/command.js";
import { cachesIn, freshClone, shell } from "./support.js";

vi.setConfig({ testTimeout: 600_000 });

/** Where the kernels' speed is not the point, they build sooner so. */
const UNOPTIMISED = { CXXFLAGS: "-O0" };

/** Installs the package in a new project and runs a batch there. */
async function installed(source, env) {
  const project = folderWith({ "package.json": '{ "type": "module" }', "photos/a.jpg": readFileSync(SAMPLE) });
  await shell(project, 'npm install "$SOURCE" && npx gridpatch batch thumbnail photos -o small', {
    ...env,
    SOURCE: source,
  });
  expect(readGrid(join(project, "small/a.jpg")).dims).toEqual([180, 320, 3]);
  return { project, doctor: JSON.parse((await shell(project, "npx gridpatch doctor --json")).stdout) };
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

test("a clone runs the README's first command, and packs into a package that builds its addon as it installs", async () => {
  const clone = await freshClone();
  await shell(clone, blocksOf("README.md")[0].text.split("\n")[0], UNOPTIMISED);
  expect(readGrid(join(clone, "out.png")).dims).toEqual([360, 640, 1]);
  expect((await shell(clone, "git status --porcelain")).stdout).toBe("");
  const tarball = join(clone, (await shell(clone, "npm pack --silent")).stdout.trim());
  await shell(clone, `npx publint --strict ${tarball}`);

  const { project, doctor } = await installed(tarball, UNOPTIMISED);
  expect(doctor.native).toBe(true);
  const packed = (await shell(clone, `tar -tf ${tarball}`)).stdout.trim().split("\n");
  const needed =
    /^package\/(dist\/.*\.(c?js|d\.ts|html|css|svg|txt)|docs\/[^/]*\.md|editors\/.*|native\/(src\/.*|binding.gyp|install.mjs)|patches\/.*|scripts\/(cache.cjs|warm-up.gp)|LICENSE|README.md|package.json)$/;
  expect(packed.filter((file) => !needed.test(file))).toEqual([]);
  expect(cachesIn(join(project, "node_modules/gridpatch"))).toHaveLength(1);

  writeFileSync(join(project, "consumer.ts"), CONSUMER);
  await shell(
    project,
    `${clone}/node_modules/.bin/tsc --strict --noEmit --module nodenext --types node --typeRoots ${clone}/node_modules/@types consumer.ts`,
  );
});

test("it installs from a git URL", async () => {
  const { doctor } = await installed(`git+file://${await freshClone()}`, UNOPTIMISED);
  expect(doctor.native).toBe(true);
});

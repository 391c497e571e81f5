// The package as its users get it, installed outside the checkout.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGrid } from "../../index.ts";
import { blocksOf } from "../docs/manual.js";
import { cachesIn, freshClone, installed, shell, UNOPTIMISED } from "../package/support.js";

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
    /^package\/(dist\/.*\.(c?js|d\.ts|html|css|svg|txt)|docs\/[^/]*\.md|editors\/.*|native\/(src\/.*|binding.gyp|install.mjs)|patches\/.*|scripts\/cache.cjs|LICENSE|README.md|package.json)$/;
  expect(packed.filter((file) => !needed.test(file))).toEqual([]);
  expect(cachesIn(join(project, "node_modules/gridpatch"))).toHaveLength(1);

  writeFileSync(join(project, "consumer.ts"), CONSUMER);
  await shell(
    project,
    `${clone}/node_modules/.bin/tsc --strict --noEmit --module nodenext --types node --typeRoots ${clone}/node_modules/@types consumer.ts`,
  );
});

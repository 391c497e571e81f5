// Each recipe of the manual beside its ImageMagick line. Both start from the same files, and must give the same ones.
import { execSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { blocksOf } from "../docs/manual.js";
import { folderWith, pathWithCommands, SAMPLE } from "../support/command.js";
import { namesIn } from "./support.js";

/** The mean difference of a sample, which other filters and encoders leave room for. */
const TOLERANCE = 3;

async function expectAlike(ours, theirs) {
  if (ours.endsWith(".csv")) {
    const rowsOf = (path) =>
      readFileSync(path, "utf8")
        .match(/^.*,0,.*/gm)
        .map((line) => line.split(",").map((cell) => (Number.isNaN(Number(cell)) ? cell : Math.round(cell))));
    expect(rowsOf(ours).sort()).toEqual(rowsOf(theirs).sort());
    return;
  }
  const read = (path) => sharp(path).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const [a, b] = await Promise.all([ours, theirs].map(read));
  expect([a.info.width, a.info.height], ours).toEqual([b.info.width, b.info.height]);
  const difference = a.data.reduce((sum, value, i) => sum + Math.abs(value - b.data[i]), 0) / a.data.length;
  expect(difference, ours).toBeLessThan(TOLERANCE);
}

test("each recipe makes what its ImageMagick line does", async () => {
  const photo = readFileSync(SAMPLE);
  const cwd = folderWith({ "photo.jpg": photo, "photos/a.jpg": photo });
  const env = { ...process.env, PATH: pathWithCommands() };
  const run = (line, folder) => execSync(line, { cwd: folder, env, stdio: "pipe" });
  let compared = 0;
  for (const { language, name, text } of blocksOf("docs/recipes.md")) {
    if (language === "gp") writeFileSync(join(cwd, name), text);
    for (const [, magick, line] of language === "sh" ? text.matchAll(/^(?:# (.*)\n)?(.+)$/gm) : []) {
      const before = namesIn(cwd);
      const peer = folderWith();
      cpSync(cwd, peer, { recursive: true });
      run(line, cwd);
      expect(Boolean(magick), line).toBe(line.startsWith("gridpatch"));
      if (!magick) continue;
      run(magick, peer);
      const madeIn = (folder) =>
        namesIn(folder).filter((each) => !before.includes(each) && !each.includes(".gridpatch"));
      expect(madeIn(cwd), line).toEqual(madeIn(peer));
      for (const each of madeIn(cwd)) await expectAlike(join(cwd, each), join(peer, each));
      compared += madeIn(cwd).length;
    }
  }
  expect(compared).toBeGreaterThan(14);
});

// The whole job of the manual's shop: several outputs, captions, skipping and a table, killed and resumed.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import sharp from "sharp";
import { expect, test } from "vitest";
import { blocksOf } from "../docs/manual.js";
import { folderWith, SAMPLE, startGridpatch } from "../support/command.js";
import { startRedis, startWorker } from "./redis.js";
import { filesIn, namesIn, reportIn, succeeds, until } from "./support.js";

const SHOP = blocksOf("docs/batch.md").find(({ name }) => name === "shop.gp").text;
const STEMS = ['a, "b"', "=1+1", "[1] (2)", "$x ${y}", "007", "x=%d", "deep/er"];

async function shopFolder() {
  const small = () => sharp(SAMPLE).resize(48, 24);
  const photo = await small().jpeg().toBuffer();
  return folderWith({
    "shop.gp": SHOP.replace("1600", "200"),
    "logo.png": await sharp(SAMPLE).resize(8).png().toBuffer(),
    "photos/soft.jpg": await small().blur(6).jpeg().toBuffer(),
    ...Object.fromEntries(STEMS.map((stem) => [`photos/${stem}.jpg`, photo])),
  });
}

test("locally and on a queue, a killed batch resumes with every output and row once", async () => {
  const cwd = await shopFolder();
  const args = (name) => [
    "shop.gp",
    "photos",
    "-o",
    name,
    "--table",
    `${name}.csv`,
    "--report",
    "report",
    "--jobs",
    "1",
  ];
  const results = (name) => [filesIn(cwd, name), readFileSync(join(cwd, `${name}.csv`), "utf8")];
  expect(succeeds(cwd, ...args("calm")).stderr).toContain("7 done, 0 failed, 1 skipped");
  expect(namesIn(cwd, "calm")).toEqual(STEMS.flatMap((stem) => [`large/${stem}.webp`, `square/${stem}.jpg`]).sort());
  const sizes = ["large/007.webp", "square/007.jpg"].map((name) => sharp(join(cwd, "calm", name)).metadata());
  expect(await Promise.all(sizes)).toMatchObject([
    { format: "webp", width: 200 },
    { format: "jpeg", width: 400, height: 400 },
  ]);
  const captioned = Object.entries(filesIn(cwd, "calm/large")).map(([, file]) => file.toString("hex"));
  expect(new Set(captioned).size).toBe(STEMS.length);
  const rows = parse(results("calm")[1], { columns: true });
  expect(rows.map(({ file }) => file).sort()).toEqual([...STEMS, "soft"].map((stem) => `photos/${stem}.jpg`).sort());
  expect(rows.filter(({ sharpness }) => Number(sharpness) < 20)).toMatchObject([
    { file: "photos/soft.jpg", frame: "0" },
  ]);
  const skipped = { input: "photos/soft.jpg", status: "skipped", reason: "blurry", json: [] };
  expect(reportIn(cwd)).toContainEqual({ ...skipped, milliseconds: expect.any(Number) });

  const redis = await startRedis();
  await startWorker(redis, cwd);
  for (const [name, ...flags] of [["local"], ["queued", "--queue", redis.url]]) {
    rmSync(join(cwd, "report"));
    const running = startGridpatch(["batch", ...args(name), ...flags], { cwd });
    await until(() => reportIn(cwd).length >= 2);
    running.kill("SIGKILL");
    await running.exited;
    expect(succeeds(cwd, ...args(name), ...flags, "--resume").stderr).toMatch(/\d up to date/);
    expect(results(name)).toEqual(results("calm"));
  }

  rmSync(join(cwd, "calm/large/007.webp"));
  rmSync(join(cwd, "calm.csv"));
  expect(succeeds(cwd, ...args("calm"), "--resume").stderr).toContain("1 done, 0 failed, 6 up to date, 1 skipped");
  expect(reportIn(cwd)).toContainEqual(skipped);
  expect(results("calm")).toEqual(results("local"));
});

import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, gridpatch, jsonLines, SAMPLE, startGridpatch } from "../support/command.js";
import { freePort } from "../support/network.js";
import { says, startRedis, startWorker, submit } from "./redis.js";
import {
  batch,
  childrenOf,
  ENDLESS,
  filesIn,
  INVERT,
  namesIn,
  pictures,
  ppm,
  reportIn,
  SLOW,
  succeeds,
  unlucky,
  until,
} from "./support.js";

const FILES = 40;
const SLOW_BATCH = ["f.gp", "in", "-o", "out"];

/** A folder for a slow batch, and the outputs that it gives when nothing disturbs it. */
function slowBatch() {
  const folder = folderWith({ ...pictures(FILES), "f.gp": SLOW });
  succeeds(folder, "f.gp", "in", "-o", "calm", "turns=1");
  return folder;
}

async function expectComplete(submitter, folder) {
  expect(await submitter.exited, submitter.output.stderr).toBe(0);
  expect(filesIn(folder, "out")).toEqual(filesIn(folder, "calm"));
  expect(reportIn(folder).map(({ status }) => status)).toEqual(Array(FILES).fill("done"));
}

test("a queue gives the outputs and the report of a local run, and the patches travel with it", async () => {
  const redis = await startRedis();
  const patches = folderWith({
    "f.gp": "param add\nin = [inlet] -> [part $add] -> [outlet]\nin -> [#dim] -> [json]",
    "lib/part.gp": "[inlet] -> [sharpen] -> [# + $1] -> [outlet]",
  });
  const folder = folderWith({
    ...pictures(3),
    "in/deep/photo.jpg": readFileSync(SAMPLE),
    "in/bad.png": "x",
    "in/a.txt": "",
  });
  const args = [join(patches, "f.gp"), "in", "-o", "out", "add=3", "--path", join(patches, "lib")];
  batch(folder, ...args, "--report", "report");
  const results = () => [filesIn(folder, "out"), reportIn(folder).map(({ milliseconds, ...line }) => line)];
  const local = results();
  rmSync(join(folder, "out"), { recursive: true });
  const submitter = submit(redis, folder, ...args);
  await says(submitter, "waiting for a worker");
  rmSync(patches, { recursive: true });
  const worker = await startWorker(redis, folder);
  expect(await submitter.exited).toBe(1);
  expect(submitter.output.stderr).toContain("4 done, 1 failed, 1 passed over");
  expect(results()).toEqual(local);
  worker.kill("SIGTERM");
  expect(await worker.exited).toBe(0);
  expect(redis.ask("keys", "*")).not.toMatch(/:(recipe|batch):|:files:j/);
});

test("the commands of the manual work as they stand", async () => {
  const manual = readFileSync(join(import.meta.dirname, "../../docs/batch.md"), "utf8");
  const redis = await startRedis();
  const cwd = folderWith({ "photos/a.jpg": readFileSync(SAMPLE) });
  const commands = [...manual.matchAll(/^\$ gridpatch (.*)/gm)].map(([, line]) =>
    line
      .replace(/redis:\S+/, redis.url)
      .replaceAll("/mnt/shared", cwd)
      .split(" "),
  );
  expect(commands.map(([name]) => name)).toEqual(["worker", "batch"]);
  startGridpatch(commands[0], { cwd });
  expect(gridpatch(commands[1], { cwd }).stderr).toContain("1 done, 0 failed");
});

test("when one of two workers is killed in mid-job, the other does its files", async () => {
  const [redis, folder] = [await startRedis(), slowBatch()];
  const victim = await startWorker(redis, folder);
  const submitter = submit(redis, folder, ...SLOW_BATCH);
  await until(() => reportIn(folder).length >= 2);
  // Its process is held, so that it is sure to die with jobs in hand.
  const [held] = childrenOf(victim);
  process.kill(held, "SIGSTOP");
  try {
    await until(() => redis.ask("llen", "gridpatch:2:files:active") === "2");
    await startWorker(redis, folder);
    victim.kill("SIGKILL");
  } finally {
    process.kill(held, "SIGKILL");
  }
  await expectComplete(submitter, folder);
});

test.each([
  ["with persistence on", ["--appendonly", "yes"]],
  ["with nothing kept", []],
])("a batch outlives a restart of Redis %s", async (_, flags) => {
  const [redis, folder] = [await startRedis(...flags), slowBatch()];
  await startWorker(redis, folder);
  const submitter = submit(redis, folder, ...SLOW_BATCH);
  await until(() => reportIn(folder).length >= 2);
  redis.server.kill("SIGKILL");
  await says(submitter, "lost Redis");
  expect(reportIn(folder).length).toBeLessThan(FILES);
  await redis.server.exited;
  await redis.start();
  await expectComplete(submitter, folder);
});

test("workers go on without the submitter, which can attach again", async () => {
  const [redis, folder] = [await startRedis(), slowBatch()];
  const worker = await startWorker(redis, folder);
  const first = submit(redis, folder, ...SLOW_BATCH);
  await until(() => reportIn(folder).length >= 2);
  first.kill("SIGINT");
  expect(await first.exited).toBe(130);
  await until(() => redis.ask("xlen", redis.ask("keys", "*:results:*")) === String(FILES));
  worker.kill("SIGKILL");
  const second = submit(redis, folder, ...SLOW_BATCH);
  await expectComplete(second, folder);
  expect(second.output.stderr).toContain("attached");
  expect(succeeds(folder, ...SLOW_BATCH, "--resume").stderr).toContain(`${FILES} up to date`);
});

test("a changed batch takes the place of the one in the queue, even of one that hangs", async () => {
  const [redis, folder] = [await startRedis(), folderWith({ "in/a.ppm": ppm(1, 13), "f.gp": unlucky(ENDLESS) })];
  const worker = await startWorker(redis, folder);
  const first = submit(redis, folder, "f.gp", "in", "-o", "out");
  await until(() => childrenOf(worker).length > 0);
  const second = submit(redis, folder, ...INVERT, "in", "-o", "out");
  expect(await first.exited).toBe(1);
  expect(first.output.stderr).toContain("a newer batch");
  expect(await second.exited).toBe(0);
  expect(filesIn(folder, "out")).toEqual({ "a.ppm": ppm(254, 13) });
});

test("a worker keeps to its root, and opens no socket or device", async () => {
  const redis = await startRedis();
  const folder = folderWith({ "root/a.ppm": ppm(1), "root-2/secret.ppm": ppm(2) });
  const cwd = join(folder, "root");
  for (const link of ["door", "door0"]) symlinkSync("../root-2", join(cwd, link));
  symlinkSync("../root-2/made.ppm", join(cwd, "dangling.ppm"));
  mkdirSync(join(folder, "elsewhere"));
  await startWorker(redis, cwd);
  const outside = "outside the worker's --root";
  const tries = [
    ["#in", "../root-2/secret.ppm", outside],
    ["#in", "door/secret.ppm", outside],
    ["#out", "door/../made.ppm", outside],
    ["#out", "dangling.ppm", outside],
    ["#out", "door%d/made.ppm", outside],
    ["#out", "ppm file -", "no standard input or output"],
    ["#out", `grid tcpserver ${await freePort()}`, "opens no socket"],
    ["#out", "terminal", "opens no socket"],
  ];
  const errorOf = (...args) => jsonLines(batch(cwd, ...args, "--queue", redis.url, "--report", "-").stdout)[0].error;
  for (const [name, what, error] of tries) {
    const chain = `in = [inlet] -> [outlet]\nin -> box = [${name}]\nbox <- open ${what}`;
    expect(errorOf("-e", chain, "a.ppm", "-o", "out"), what).toContain(error);
  }
  expect(errorOf(...INVERT, "door/secret.ppm", "-o", "out")).toContain(outside);
  expect(errorOf(...INVERT, "a.ppm", "-o", "../elsewhere")).toContain(outside);
  expect(namesIn(folder).filter((name) => !name.startsWith("root/"))).toEqual([
    "elsewhere/.gridpatch-batch",
    "root-2/secret.ppm",
  ]);
});

describe.each([["batch", ...INVERT, "in", "-o", "out"], ["worker"]])("%s", (...args) => {
  const attempt = (...more) => {
    const cwd = folderWith({ ...pictures(1), "p.mjs": "" });
    const result = gridpatch([...args, ...more], { cwd });
    expect(result.stderr).not.toContain("sesame");
    expect(existsSync(join(cwd, "out"))).toBe(false);
    return [result.status, result.stderr];
  };

  test("says why it cannot use a Redis, and hides the password", async () => {
    const port = await freePort();
    expect(attempt("--queue", `redis://me:sesame@127.0.0.1:${port}/2?password=sesame`)).toEqual([
      1,
      `gridpatch: cannot reach Redis at redis://me:***@127.0.0.1:${port}/2: connection refused\n`,
    ]);
    const { url } = await startRedis("--requirepass", "other");
    expect(attempt("--queue", url.replace("//", "//:sesame@"))).toEqual([
      1,
      expect.stringContaining("password or the user is wrong"),
    ]);
    expect(attempt("--queue", url)).toEqual([1, expect.stringContaining("needs a password")]);
    for (const wrong of [`sesame@127.0.0.1:${port}`, `redis://:open/sesame@127.0.0.1:${port}`])
      expect(attempt("--queue", wrong)).toEqual([2, expect.stringContaining("expected redis://")]);
    expect(attempt("--queue", url, "--plugin", "p.mjs")).toEqual([2, expect.stringContaining("--plugin")]);
  });
});

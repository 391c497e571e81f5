import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { says, startRedis, startWorker, submit } from "../batch/redis.js";
import { pictures } from "../batch/support.js";
import { folderWith, gridpatch } from "../support/command.js";
import { freePort } from "../support/network.js";
import { until } from "./support.js";

const BATCH = ["negative", "in", "-o", "out"];

test.each([
  ["--user", ..."default on nopass ~* &* +@all -@dangerous".split(" ")],
  ["--rename-command", "INFO", ""],
])("a Redis that refuses INFO serves, and SIGTERM ends its worker: %s", async (...flags) => {
  const redis = await startRedis(...flags);
  const folder = folderWith(pictures(2));
  const worker = await startWorker(redis, folder);
  expect(await submit(redis, folder, ...BATCH).exited).toBe(0);
  worker.kill("SIGTERM");
  expect(await worker.exited).toBe(0);
  expect(worker.output.stderr).toMatch(/^serving .*\nstopped after 2 files\n$/);
});

function expectRefused(redis, reason) {
  for (const args of [["worker"], ["batch", ...BATCH]]) {
    const { status, stderr } = gridpatch([...args, "--queue", redis.url], { cwd: folderWith(pictures(1)) });
    expect(stderr).toMatch(reason);
    expect(status).toBe(1);
  }
}

test("a Redis Cluster is refused by name", async () => {
  const redis = await startRedis("--cluster-enabled", "yes", "--cluster-port", String(await freePort()));
  redis.ask("cluster", "addslotsrange", "0", "16383");
  await until(() => redis.ask("cluster", "info").includes("cluster_state:ok"));
  expectRefused(redis, /it is a Redis Cluster/);
});

test("a Redis that allows no scripts is refused", async () => {
  expectRefused(
    await startRedis("--user", ..."default on nopass ~* &* +@all -@scripting".split(" ")),
    /refuses: .*eval/,
  );
});

test("a worker rests while Redis refuses it, and then serves again", async () => {
  const redis = await startRedis();
  const folder = folderWith(pictures(1));
  const worker = await startWorker(redis, folder);
  redis.ask("acl", "setuser", "default", "-@scripting");
  await says(worker, "refuses");
  const refusals = () => Number(/NOPERM:count=(\d+)/.exec(redis.ask("info", "errorstats"))[1]);
  const [before, began] = [refusals(), performance.now()];
  await setTimeout(1000);
  // A busy loop asks thousands of times a second, and a slow machine only asks less.
  expect((refusals() - before) / (performance.now() - began)).toBeLessThan(0.02);
  redis.ask("acl", "setuser", "default", "+@scripting");
  expect(await submit(redis, folder, ...BATCH).exited).toBe(0);
});

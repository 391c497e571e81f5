// A real Redis for one test, with workers and submitters.
import { spawnSync } from "node:child_process";
import { folderWith, start, startGridpatch } from "../support/command.js";
import { freePort } from "../support/network.js";
import { until } from "./support.js";

export const says = (child, text) => until(() => `${child.output.stdout}${child.output.stderr}`.includes(text));

export async function startRedis(...flags) {
  const port = String(await freePort());
  const args = ["--port", port, "--bind", "127.0.0.1", "--dir", folderWith(), "--save", "", ...flags];
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    ask: (...words) => spawnSync("redis-cli", ["-p", port, ...words], { encoding: "utf8" }).stdout.trim(),
    start() {
      redis.server = start("redis-server", args);
      return says(redis.server, "Ready to accept");
    },
  };
  await redis.start();
  return redis;
}

export async function startWorker(redis, root, cwd = folderWith()) {
  const worker = startGridpatch(["worker", "--queue", redis.url, "--root", root, "--jobs", "1"], { cwd });
  await says(worker, "serving");
  return worker;
}

export const submit = (redis, cwd, ...args) =>
  startGridpatch(["batch", ...args, "--queue", redis.url, "--report", "report"], { cwd });

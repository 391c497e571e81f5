// `gridpatch worker`: takes jobs from the queue to a pool, whose processes leave this one free to renew its locks.
import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Job as BullJob } from "bullmq";
import { attempt, plural } from "../../../runtime/index.ts";
import { complain, EXIT } from "../../console.ts";
import type { CommonFlags } from "../../setup.ts";
import { asUsage, misuse } from "../../usage.ts";
import { realPath } from "../paths.ts";
import { Pool } from "../pool/pool.ts";
import type { Recipe } from "../recipe.ts";
import { failureLine } from "../reporter.ts";
import { bullmq, Connection } from "./connection.ts";
import { KEPT_SECONDS, KEYS, LOCK_MILLISECONDS, PREFIX, QUEUE, type QueuedJob, type Result } from "./protocol.ts";

export interface WorkerFlags extends CommonFlags {
  readonly queue: string;
  readonly root: readonly string[];
  readonly jobs?: number;
}

/** How long the jobs in hand have to finish after a signal. Those that do not are taken over by other workers. */
const GRACE_MILLISECONDS = 5000;

function rootAt(path: string): string {
  const status = asUsage(() => attempt(`cannot use the --root ${path}`, () => statSync(path)));
  return status.isDirectory() ? realPath(path) : misuse(`expected a folder after --root, got the file ${path}`);
}

function nextSignal(): Promise<void> {
  return new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
}

export async function serve(flags: WorkerFlags): Promise<number> {
  if (flags.plugin.length > 0) misuse("a worker takes no --plugin, since it runs whatever patch is queued");
  const roots = (flags.root.length > 0 ? flags.root : ["."]).map(rootAt);
  const connection = await Connection.to(flags.queue);
  const { redis } = connection;
  const pool = new Pool({ ...flags, roots });
  connection.say = complain;

  let latest: { run: string; recipe: Recipe } | undefined;
  const recipeOf = async (run: string): Promise<Recipe | undefined> => {
    const known = latest;
    if (known?.run === run) return (await redis.exists(KEYS.recipe(run))) ? known.recipe : undefined;
    const text = await redis.get(KEYS.recipe(run));
    if (text === null) return undefined;
    latest = { run, recipe: JSON.parse(text) };
    return latest.recipe;
  };
  let served = 0;
  const work = async ({ id = "", data: { run, input, output } }: BullJob<QueuedJob>): Promise<void> => {
    const recipe = await recipeOf(run);
    if (!recipe) return;
    const result: Result = { id, ...(await pool.run(recipe, { input, output })) };
    const key = KEYS.results(run);
    await Promise.all([redis.xadd(key, "*", "result", JSON.stringify(result)), redis.expire(key, KEPT_SECONDS)]);
    served++;
    if (result.error) complain(failureLine(input, result.error));
  };

  const worker = new (bullmq().Worker)(QUEUE, work, {
    connection: redis,
    prefix: PREFIX,
    concurrency: pool.capacity,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS / 2,
    maxStalledCount: 2 ** 30,
    runRetryDelay: 1000,
  });
  let lastRefusal = "";
  const noteRefusal = (error: Error): void => {
    if (error.name !== "ReplyError" || error.message === lastRefusal) return;
    lastRefusal = error.message;
    complain(`gridpatch: ${connection.refusal(error)}`);
  };
  worker.on("error", noteRefusal).on("failed", (_, error) => noteRefusal(error));
  const stopped = nextSignal();
  complain(`serving ${connection.address} with --jobs ${pool.size}, under ${roots.join(", ")}`);

  await stopped;
  await Promise.race([worker.close(), nextSignal(), setTimeout(GRACE_MILLISECONDS)]);
  await pool.close();
  complain(`stopped after ${plural(served, "file")}`);
  // BullMQ keeps its timers and sockets for as long as a job is unfinished or Redis is away.
  return process.exit(EXIT.success);
}

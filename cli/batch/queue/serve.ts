// `gridpatch worker`: takes jobs from the queue to a pool, whose processes leave this one free to renew its locks.
import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Job as BullJob, Worker } from "bullmq";
import { attempt, plural } from "../../../runtime/index.ts";
import type { CommonFlags } from "../../common-flags.ts";
import { complain, EXIT } from "../../console.ts";
import { asUsage, misuse } from "../../usage.ts";
import type { BatchConfig } from "../config.ts";
import { realPath } from "../paths.ts";
import { Pool } from "../pool/pool.ts";
import { failureLine } from "../reporter.ts";
import { bullmq, Connection } from "./connection.ts";
import { KEPT_SECONDS, KEYS, LOCK_MILLISECONDS, PREFIX, QUEUE, type RedisJob, type Result } from "./protocol.ts";

export interface WorkerFlags extends CommonFlags {
  readonly queue: string;
  readonly root: readonly string[];
  readonly jobs?: number;
}

/** How long the jobs in hand have to finish after a signal. Those that do not are taken over by other workers. */
const GRACE_MILLISECONDS = 5000;
const CHECK_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 1000;

function rootAt(path: string): string {
  const status = asUsage(() => attempt(`cannot use the --root ${path}`, () => statSync(path)));
  return status.isDirectory() ? realPath(path) : misuse(`expected a folder after --root, got the file ${path}`);
}

function nextSignal(): Promise<void> {
  return new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
}

/** A closed terminal sends SIGHUP twice, so that signal stays caught and never cuts the grace short. */
function hangUp(): Promise<void> {
  return new Promise((resolve) => process.on("SIGHUP", resolve));
}

/** BullMQ asks again at once after a refusal, such as that of a full or read-only server. */
async function restAfter(error: Error, worker: Worker<RedisJob>): Promise<void> {
  if (error.name !== "ReplyError" || worker.isPaused()) return;
  await worker.pause(true);
  await setTimeout(RETRY_MILLISECONDS);
  worker.resume();
}

class JobServer {
  served = 0;
  readonly #connection: Connection;
  readonly #pool: Pool;
  #latest: { run: string; config: BatchConfig } | undefined;
  #lastRefusal = "";

  constructor(connection: Connection, pool: Pool) {
    this.#connection = connection;
    this.#pool = pool;
  }

  async serve({ id = "", data: { run, ...job } }: BullJob<RedisJob>): Promise<void> {
    const { redis } = this.#connection;
    const config = await this.#configOf(run);
    if (!config) return;
    // A patch that hangs must not hold its process after its batch has been called off.
    let isOff = false;
    const check = async (): Promise<void> => {
      isOff ||= !(await this.#configOf(run));
      if (isOff) this.#pool.cancel(job);
    };
    const timer = setInterval(() => check().catch(this.note), CHECK_MILLISECONDS);
    const result: Result = { id, ...(await this.#pool.run(config, job, (path) => this.#claim(run, job.input, path))) };
    clearInterval(timer);
    if (isOff) return;
    const key = KEYS.results(run);
    await Promise.all([redis.xadd(key, "*", "result", JSON.stringify(result)), redis.expire(key, KEPT_SECONDS)]);
    this.served++;
    if (result.error) complain(failureLine(job.input, result.error));
  }

  /** Tells what Redis refuses, once. The loss of the connection is told elsewhere. */
  readonly note = (error: Error): void => {
    if (error.name !== "ReplyError" || error.message === this.#lastRefusal) return;
    this.#lastRefusal = error.message;
    complain(`gridpatch: ${this.#connection.refusal(error)}`);
  };

  async #claim(run: string, input: string, path: string): Promise<string | undefined> {
    const { redis } = this.#connection;
    const key = KEYS.owners(run);
    const [, owner] = await Promise.all([
      redis.hsetnx(key, path, input),
      redis.hget(key, path),
      redis.expire(key, KEPT_SECONDS),
    ]);
    return owner === null || owner === input ? undefined : owner;
  }

  /** Nothing, for a run that is over. */
  async #configOf(run: string): Promise<BatchConfig | undefined> {
    const { redis } = this.#connection;
    const known = this.#latest;
    if (known?.run === run) return (await redis.exists(KEYS.recipe(run))) ? known.config : undefined;
    const text = await redis.get(KEYS.recipe(run));
    if (text === null) return undefined;
    this.#latest = { run, config: JSON.parse(text) };
    return this.#latest.config;
  }
}

export async function serve(flags: WorkerFlags): Promise<number> {
  if (flags.plugin.length > 0) misuse("a worker takes no --plugin, since it runs whatever patch is queued");
  const roots = (flags.root.length > 0 ? flags.root : ["."]).map(rootAt);
  const connection = await Connection.to(flags.queue);
  const pool = new Pool({ ...flags, roots });
  const server = new JobServer(connection, pool);
  connection.say = complain;

  const worker = new (bullmq().Worker)(QUEUE, (job: BullJob<RedisJob>) => server.serve(job), {
    connection: connection.redis,
    prefix: PREFIX,
    skipVersionCheck: connection.hidesInfo,
    autorun: false,
    concurrency: pool.capacity,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS / 2,
    maxStalledCount: 2 ** 30,
    runRetryDelay: RETRY_MILLISECONDS,
  });
  worker.on("error", server.note).on("failed", (_, error) => server.note(error));
  worker.on("error", (error) => void restAfter(error, worker));
  // A worker that has failed to start would try again at once, and never yield to a signal.
  await worker.waitUntilReady().catch((error) => {
    complain(`gridpatch: ${connection.refusal(error)}`);
    process.exit(EXIT.failure);
  });
  const stopped = Promise.race([nextSignal(), hangUp()]);
  worker.run().catch(server.note);
  complain(`serving ${connection.address} with --jobs ${pool.size}, under ${roots.join(", ")}`);

  await stopped;
  await Promise.race([worker.close(), nextSignal(), setTimeout(GRACE_MILLISECONDS)]);
  await pool.close();
  complain(`stopped after ${plural(server.served, "file")}`);
  // BullMQ keeps its timers and sockets for as long as a job is unfinished or Redis is away.
  return process.exit(EXIT.success);
}

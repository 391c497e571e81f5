// `gridpatch batch --queue`: puts every job on the queue, so that the workers need no submitter, and follows the
// results. Whenever Redis may have lost something, what has no result yet is offered again.
import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import type { Queue } from "bullmq";
import { fail, PatchError } from "../../../runtime/index.ts";
import { CompactMap } from "../compact-map.ts";
import { digestOf, isIntact } from "../job.ts";
import type { PendingTasks } from "../pending-tasks.ts";
import type { Task } from "../plan/plan.ts";
import { bullmq, type Connection } from "./connection.ts";
import { KEPT_SECONDS, KEYS, PREFIX, QUEUE, type RedisJob, type Result } from "./protocol.ts";

const PAGE = 250;
const WAIT_MILLISECONDS = 1000;
/** The results outlast their batch a little, for anyone else who is attached to it. */
const AFTERLIFE_SECONDS = 60;

export interface Submission {
  readonly inputs: readonly string[];
  /** The path of its resume log, if it has one. */
  readonly log?: string;
  readonly resume?: boolean;
}

export class Submitter {
  readonly #connection: Connection;
  readonly #pending: PendingTasks;
  readonly #queue: Queue<RedisJob>;
  readonly #key: string;
  readonly #resumes: boolean;
  /** From the id of a job to the place of its task in the plan. */
  readonly #places = new CompactMap();
  #run = "";
  #lastResult = "0";
  #hasSaidAlone = false;

  constructor(connection: Connection, pending: PendingTasks, { inputs, log, resume = false }: Submission) {
    this.#connection = connection;
    this.#pending = pending;
    this.#resumes = resume;
    // A batch that writes to no file takes the place of no other.
    const destination = log === undefined ? pending.config.digest : resolve(log);
    this.#key = KEYS.batch(digestOf(destination, inputs.map((input) => resolve(input)).sort()));
    this.#queue = new (bullmq().Queue)(QUEUE, {
      connection: connection.redis,
      prefix: PREFIX,
      skipVersionCheck: connection.hidesInfo,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 100 } },
    });
    this.#queue.on("error", () => {});
    connection.say = (line) => pending.reporter.say(line);
  }

  async run(): Promise<void> {
    const { redis } = this.#connection;
    await this.#persist(() => this.#attach());
    await this.#persist(() => this.#follow());
    await this.#persist(async () => {
      if ((await redis.get(this.#key)) === this.#run) await redis.del(this.#key);
      await this.#retire(this.#run);
    });
  }

  /** Starts a step again if it fails for the loss of the connection. */
  async #persist(step: () => Promise<void>): Promise<void> {
    for (;;) {
      const { losses } = this.#connection;
      try {
        return await step();
      } catch (error) {
        if (error instanceof PatchError) throw error;
        if (losses === this.#connection.losses) fail(this.#connection.refusal(error));
      }
    }
  }

  /** Joins the run of the same batch if there is one. One with another configuration is called off. */
  async #attach(): Promise<void> {
    const { config, reporter } = this.#pending;
    const earlier = await this.#connection.redis.get(this.#key);
    const version = digestOf(config.digest, config.timeout);
    const isSame = earlier?.startsWith(version) === true;
    this.#run = earlier && isSame ? earlier : `${version}${randomUUID().slice(0, 8)}`;
    if (earlier && !isSame) await this.#retire(earlier);
    await this.#claim();
    if (earlier)
      reporter.say(isSame ? "attached to this batch in the queue" : "called off this batch's earlier version");
    for (const task of this.#pending.pending()) this.#places.set(this.#idOf(task), task.place);
    // Since an old result came in, its output may have been removed.
    await this.#catchUp((task, { product }) => (product ? isIntact(task.outputs, product) : !this.#resumes));
    reporter.progress?.restartRate();
  }

  async #claim(): Promise<void> {
    const { redis } = this.#connection;
    await redis.set(KEYS.recipe(this.#run), JSON.stringify(this.#pending.config), "EX", KEPT_SECONDS);
    await redis.set(this.#key, this.#run, "EX", KEPT_SECONDS);
  }

  async #checkClaim(): Promise<void> {
    const current = (await this.#connection.redis.get(this.#key)) ?? this.#run;
    if (current !== this.#run) fail("a newer batch of the same files has taken the place of this one");
  }

  async #retire(run: string): Promise<void> {
    await this.#connection.redis.del(KEYS.recipe(run), KEYS.owners(run));
    await this.#connection.redis.expire(KEYS.results(run), AFTERLIFE_SECONDS);
  }

  async #follow(): Promise<void> {
    while (this.#pending.left > 0) {
      const { losses } = this.#connection;
      await this.#checkClaim();
      await this.#claim();
      if (this.#pending.config.outline.hasOutBox) await this.#declareOwners();
      await this.#offer();
      while (this.#pending.left > 0 && losses === this.#connection.losses)
        if ((await this.#takeResults(WAIT_MILLISECONDS)) === 0 && !(await this.#isUnderWay())) break;
      await this.#catchUp();
    }
  }

  /** Tells the workers which files are taken, so that no `#out` replaces another input or its output. */
  async #declareOwners(): Promise<void> {
    const { redis } = this.#connection;
    const key = KEYS.owners(this.#run);
    const page: [string, string][] = [];
    const send = (): Promise<number> => redis.hset(key, new Map(page.splice(0)));
    for (const pair of this.#pending.plan.owners()) if (page.push(pair) === PAGE) await send();
    if (page.length > 0) await send();
    await redis.expire(key, KEPT_SECONDS);
  }

  /** A job that is in the queue already is not added again, since its id is the same. */
  async #offer(): Promise<void> {
    const jobs: Parameters<Queue<RedisJob>["addBulk"]>[0] = [];
    for (const task of this.#pending.pending()) {
      jobs.push({
        name: "file",
        data: { run: this.#run, ...this.#pending.jobOf(task) },
        opts: { jobId: this.#idOf(task) },
      });
      if (jobs.length < PAGE) continue;
      await this.#queue.addBulk(jobs.splice(0));
      await this.#catchUp();
    }
    if (jobs.length > 0) await this.#queue.addBulk(jobs);
  }

  async #catchUp(stands?: (task: Task, result: Result) => boolean): Promise<void> {
    while ((await this.#takeResults(0, stands)) === PAGE);
  }

  /** Settles the tasks of the next results, and returns how many there were. */
  async #takeResults(wait: number, stands = (_task: Task, _result: Result) => true): Promise<number> {
    const { redis } = this.#connection;
    const stream = ["STREAMS", KEYS.results(this.#run), this.#lastResult] as const;
    const reply = await (wait > 0
      ? redis.xread("COUNT", PAGE, "BLOCK", wait, ...stream)
      : redis.xread("COUNT", PAGE, ...stream));
    const entries = reply?.[0][1] ?? [];
    for (const [entry, [, text]] of entries) {
      const result: Result = JSON.parse(text);
      const task = this.#pending.plan.taskAt(this.#places.get(result.id));
      if (task && stands(task, result)) this.#pending.settle(task, result);
      this.#lastResult = entry;
    }
    return entries.length;
  }

  /** Asked when results are slow to come. */
  async #isUnderWay(): Promise<boolean> {
    await this.#checkClaim();
    const { waiting, active } = await this.#queue.getJobCounts("waiting", "active");
    if (waiting > 0 && active === 0 && !this.#hasSaidAlone) {
      this.#pending.reporter.say(`waiting for a worker: gridpatch worker --queue ${this.#connection.address}`);
      this.#hasSaidAlone = true;
    }
    return waiting + active > 0;
  }

  #idOf(task: Task): string {
    return `j${digestOf(this.#run, this.#pending.jobOf(task), task.inputStamp)}`;
  }
}

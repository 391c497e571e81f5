import { once } from "node:events";
import { existsSync, mkdirSync, statSync } from "node:fs";
import { attempt } from "../../runtime/index.ts";
import { complain, EXIT } from "../console.ts";
import { Interrupts } from "../interrupts.ts";
import { splitParams } from "../setup.ts";
import { misuse } from "../usage.ts";
import { type BatchConfigFlags, makeBatchConfig } from "./config.ts";
import { tuneHeap } from "./heap.ts";
import { runLocally } from "./local.ts";
import { PendingTasks } from "./pending-tasks.ts";
import { BatchPlan, type PlanFlags } from "./plan/plan.ts";
import { Connection } from "./queue/connection.ts";
import { LOCK_MILLISECONDS } from "./queue/protocol.ts";
import { Submitter } from "./queue/submit.ts";
import { Reporter } from "./reporter.ts";
import { ResumeLog } from "./resume-log.ts";

export interface BatchFlags extends BatchConfigFlags, PlanFlags {
  readonly e?: string;
  readonly jobs?: number;
  readonly resume?: boolean;
  readonly queue?: string;
}

function readArguments(args: readonly string[], flags: BatchFlags) {
  const leading = flags.e === undefined ? 1 : 0;
  const { rest } = splitParams(args, leading);
  const inputs = rest.slice(leading);
  if (inputs.length === 0) misuse(`expected ${leading ? "FILTER and then " : ""}a file, a folder or a glob`);
  if (
    flags.output === "" ||
    flags.output === "-" ||
    (existsSync(flags.output) && !statSync(flags.output).isDirectory())
  )
    misuse(`expected a folder after -o, got ${flags.output ? `the file ${flags.output}` : "nothing"}`);
  if (flags.queue !== undefined && flags.plugin.length > 0)
    misuse("--plugin cannot go with --queue: workers load none");
  const names = new Set(rest);
  const params = args.filter((arg) => !names.has(arg));
  return {
    inputs,
    config: makeBatchConfig(flags.e === undefined ? { file: rest[0] } : { chain: flags.e }, params, flags),
  };
}

export async function batch(args: readonly string[], flags: BatchFlags): Promise<number> {
  const { inputs, config } = readArguments(args, flags);
  const connection = flags.queue === undefined ? undefined : await Connection.to(flags.queue);
  try {
    tuneHeap();
    const resumeLog = new ResumeLog(flags.output);
    const plan = new BatchPlan(inputs, flags, resumeLog);
    attempt(`cannot make the folder ${flags.output}`, () => mkdirSync(flags.output, { recursive: true }));
    resumeLog.open();
    const pending = new PendingTasks(plan, config, resumeLog, new Reporter(flags.report), flags.resume === true);
    return await carryOut(pending, flags, connection && new Submitter(connection, pending, { ...flags, inputs }));
  } finally {
    connection?.close();
  }
}

async function carryOut(pending: PendingTasks, flags: BatchFlags, submitter: Submitter | undefined): Promise<number> {
  const { reporter } = pending;
  const start = Date.now();
  const interrupts = new Interrupts();
  const stopped = once(interrupts.signal, "abort");
  interrupts.guard(() => reporter.start(pending.left));
  try {
    await (submitter ? Promise.race([submitter.run(), stopped]) : runLocally(pending, flags, stopped));
  } finally {
    interrupts.release();
    reporter.finish(pending.left);
  }
  if (pending.left > 0) {
    complain(
      submitter
        ? "gridpatch: stopped; the workers go on with what is queued, and the same command attaches again"
        : "gridpatch: stopped; the same command with --resume does the rest",
    );
    return interrupts.status ?? EXIT.failure;
  }
  // The job of a worker that died was not done again before its lock had run out.
  pending.tidy(submitter ? Math.max(start, Date.now() - LOCK_MILLISECONDS / 2) : start);
  return reporter.counts.failed > 0 ? EXIT.failure : EXIT.success;
}

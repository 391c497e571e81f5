import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { isStream } from "../../formats/io/output.ts";
import { attempt } from "../../runtime/index.ts";
import { complain, EXIT } from "../console.ts";
import { Interrupts } from "../interrupts.ts";
import { textOutputsOf } from "../report.ts";
import { splitParams } from "../setup.ts";
import { Table } from "../table.ts";
import { misuse } from "../usage.ts";
import { type BatchConfigFlags, makeBatchConfig } from "./config.ts";
import { runLocally } from "./local.ts";
import { statusOf } from "./paths.ts";
import { PendingTasks } from "./pending-tasks.ts";
import { BatchPlan, type PlanFlags } from "./plan/plan.ts";
import { Connection } from "./queue/connection.ts";
import { LOCK_MILLISECONDS } from "./queue/protocol.ts";
import { Submitter } from "./queue/submit.ts";
import { Reporter } from "./reporter.ts";
import { RESUME_LOG, ResumeLog } from "./resume-log.ts";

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
  const { output } = flags;
  if (output === undefined && textOutputsOf(flags).length === 0)
    misuse("expected --output DIR, or to write no pictures, --table or --report");
  if (output !== undefined && (output === "" || output === "-" || statusOf(output)?.isDirectory() === false))
    misuse(`expected a folder after -o, got ${output ? `the file ${output}` : "nothing"}`);
  if (flags.queue !== undefined && flags.plugin.length > 0)
    misuse("--plugin cannot go with --queue: workers load none");
  const names = new Set(rest);
  const params = args.filter((arg) => !names.has(arg));
  return {
    inputs,
    config: makeBatchConfig(flags.e === undefined ? { file: rest[0] } : { chain: flags.e }, params, flags),
  };
}

/** The log lies in the output folder, or without one, beside the table or the report. */
function resumeLogFor(flags: BatchFlags): ResumeLog | undefined {
  if (flags.output !== undefined) return new ResumeLog(flags.output);
  const isFile = (path?: string): boolean =>
    path !== undefined && !attempt(`cannot write ${path}`, () => isStream(path));
  const file = [flags.table, flags.report].find(isFile);
  if (file !== undefined) return new ResumeLog(dirname(file), `${RESUME_LOG}-${basename(file)}`);
  return flags.resume ? misuse("--resume needs -o, or a file for --table or --report") : undefined;
}

export async function batch(args: readonly string[], flags: BatchFlags): Promise<number> {
  const { inputs, config } = readArguments(args, flags);
  const connection = flags.queue === undefined ? undefined : await Connection.to(flags.queue);
  try {
    const resumeLog = resumeLogFor(flags);
    const plan = new BatchPlan(inputs, flags, config.outline.outlets, resumeLog);
    const { output } = flags;
    if (output !== undefined) attempt(`cannot make the folder ${output}`, () => mkdirSync(output, { recursive: true }));
    const table = flags.table === undefined ? undefined : new Table(flags.table, config.outline.columns);
    const reporter = new Reporter(flags.report);
    resumeLog?.open();
    const pending = new PendingTasks(plan, config, { reporter, resumeLog, table }, flags.resume === true);
    const submitter =
      connection && new Submitter(connection, pending, { inputs, resume: flags.resume, log: resumeLog?.path });
    const status = await carryOut(pending, flags, submitter);
    // Half a table would pass for a whole one, and --resume has its rows.
    if (pending.left === 0) table?.write();
    return status;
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

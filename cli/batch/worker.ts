// A process of the pool. It does the files that its parent sends, and ends with its parent.
import { spawn } from "node:child_process";
import { loadProcessCalls } from "../../native/process.ts";
import { configureEngine, slowFallback } from "../../runtime/engine/machine.ts";
import { explain } from "../../runtime/patch/problems.ts";
import { applyFlags } from "../common-flags.ts";
import { MALLOC_SETTINGS } from "./heap.ts";
import { guardAccess } from "./pool/guard.ts";
import type { Answer, Instruction, Setup } from "./pool/messages.ts";
import { fileProcessor } from "./pool/processor.ts";

/** A patch in a loop with no end never learns that the parent has gone, so a shell waits for its pipe to close. */
const WATCHDOG = "read line; sleep 1; kill -9 0";

function answer(message: Answer): void {
  process.send?.(message, undefined, undefined, (error) => error && process.exit());
}

async function serve(setup: Setup): Promise<void> {
  // Windows has no such shell, and itself ends the children of a process that has gone.
  if (process.platform !== "win32")
    spawn("/bin/sh", ["-c", WATCHDOG], { stdio: ["inherit", "ignore", "ignore"] }).on("error", () => {});
  loadProcessCalls()?.scheduleAsBatch();
  await applyFlags(setup);
  guardAccess(setup.roots);
  let processFile: ReturnType<typeof fileProcessor>;
  process.on("message", async ({ id, job, threads, config }: Instruction) => {
    if (config) {
      configureEngine({ threads });
      processFile = fileProcessor(config, setup);
    }
    answer({ id, outcome: await processFile(job) });
  });
  answer({ isReady: true });
}

if (process.send) {
  // Standard error goes nowhere, since a crash would print a stack trace there.
  console.error = console.warn = console.log;
  // These have been read, and are not meant for FFmpeg.
  for (const name of Object.keys(MALLOC_SETTINGS)) delete process.env[name];
  // The parent has said so already.
  slowFallback.warn = () => {};
  // Nobody reads a stack trace here, and each file would pay for several.
  Error.stackTraceLimit = 0;
  // When to stop is for the parent to say, also if a signal goes to every process of a service.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
  process.on("disconnect", () => process.exit());
  process.on("uncaughtException", (error) => {
    answer({ lastWords: explain(error).message });
    process.exit(1);
  });
  void serve(JSON.parse(process.argv[2]));
}

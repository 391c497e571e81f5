// A process of the pool. It does the files that its parent sends, and ends with its parent.
import "../../formats/io/node-host.ts";
import { spawn } from "node:child_process";
import { setFlagsFromString } from "node:v8";
import { loadProcessCalls } from "../../native/process.ts";
import { require } from "../../native/require.ts";
import { provideHost } from "../../runtime/host.ts";
import { explain } from "../../runtime/patch/problems.ts";
import { applyFlags } from "../common-flags.ts";
import { guardAccess } from "./pool/guard.ts";
import { type Answer, type Instruction, MALLOC_SETTINGS, type Setup } from "./pool/messages.ts";
import { fileProcessor } from "./pool/processor.ts";

/** A patch in a loop with no end never learns that the parent has gone, so something else waits for its pipe to close. */
function startWatchdog(): void {
  const calls = loadProcessCalls();
  if (calls) calls.startWatchdog();
  // Windows has no such shell, and itself ends the children of a process that has gone.
  else if (process.platform !== "win32") {
    const shell = spawn("/bin/sh", ["-c", "read line; sleep 1; kill -9 0"], { stdio: ["inherit", "ignore", "ignore"] });
    shell.on("error", () => {});
  }
}

/** Decoded pixels count against the heap, so a tight one is collected in full after every photograph. */
function makeHeapRoomy(): void {
  // Once any flag has changed, V8 refuses cached code. So this one is set late, and after what sharp will need.
  require("node:crypto");
  setFlagsFromString("--heap-growing-percent=500");
}

function answer(message: Answer): void {
  process.send?.(message, undefined, undefined, (error) => error && process.exit());
}

async function serve(setup: Setup): Promise<void> {
  startWatchdog();
  loadProcessCalls()?.scheduleAsBatch();
  await applyFlags(setup);
  guardAccess(setup.roots);
  makeHeapRoomy();
  let processFile: ReturnType<typeof fileProcessor>;
  let latest = Promise.resolve();
  process.on("message", ({ id, job, config }: Instruction) => {
    if (config) processFile = fileProcessor(config);
    const run = processFile;
    // On one core, two files at once would only take twice the memory and push each other out of the cache.
    const turn = setup.threads === 1 ? latest : Promise.resolve();
    latest = turn.then(async () => answer({ id, outcome: await run(id, job) }));
  });
  answer({ isReady: true });
}

if (process.send) {
  // Standard error goes nowhere, since a crash would print a stack trace there.
  console.error = console.warn = console.log;
  // These have been read, and are not meant for FFmpeg.
  for (const name of Object.keys(MALLOC_SETTINGS)) delete process.env[name];
  // The parent has said so already.
  provideHost({ warn() {} });
  // Nobody reads a stack trace here, and each file would pay for several.
  Error.stackTraceLimit = 0;
  // When to stop is for the parent to say, also if a signal goes to every process of a service.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
  process.on("disconnect", () => process.exit());
  process.on("uncaughtException", (error) => {
    answer({ fatalError: explain(error).message });
    process.exit(1);
  });
  void serve(JSON.parse(process.argv[2]));
}

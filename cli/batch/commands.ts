import { collect, command, filterCommand, finish, numberFrom } from "../program.ts";

const JOBS = ["--jobs <n>", "how many processes share the files; by default one a core", numberFrom(1, 1024)] as const;
/** A timer holds at most 2³¹ milliseconds. */
const MAX_TIMEOUT = 2_000_000;

export function declareBatchCommands(): void {
  filterCommand("batch", "put many files, folders or globs through a filter")
    .usage("[options] FILTER INPUT... -o DIR [name=value...]")
    .option("-o, --output <dir>", "the folder to write to; with --table or --report it may be left out")
    .option(...JOBS)
    .option("--resume", "do only what is missing or out of date")
    .option("--timeout <seconds>", "fail a file that takes longer", numberFrom(0.001, MAX_TIMEOUT, "number"))
    .option("--queue <url>", "leave the work to the workers of a Redis, redis://HOST:PORT")
    .action(async (args, flags) => finish(await (await import("./batch.ts")).batch(args, flags)));

  command("worker", "serve the batches of a queue")
    .requiredOption("--queue <url>", "the Redis that holds them, redis://HOST:PORT")
    .option("--root <dir>", "where jobs may read and write; repeatable; by default the current folder", collect, [])
    .option(...JOBS)
    .action(async (flags) => finish(await (await import("./queue/serve.ts")).serve(flags)));
}

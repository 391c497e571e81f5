// The command line. Each command is loaded only when it runs.
import "../formats/io/node-host.ts";
import { CommanderError } from "commander";
import { LoadError } from "../runtime/index.ts";
import { declareBatchCommands } from "./batch/commands.ts";
import { declareLiveCommands } from "./commands/live-commands.ts";
import { complain, EXIT, failureLine, print } from "./console.ts";
import { declareGsfCommands } from "./gsf/commands.ts";
import { addCommonFlags, command, filterCommand, finish, numberFrom, program } from "./program.ts";
import { UsageError } from "./usage.ts";

const EXPLAIN = "print each plan as it is made: its terms, ranges, lanes and kernels";
const RECORD =
  "write what windows would show to a movie, numbered files, an rtmp://, srt:// or udp:// address or /dev/videoN, " +
  "and open no display";

command("run", "run a patch until nothing is pending")
  .argument("<patch>")
  .argument("[name=value...]")
  .option("--duration <ms>", "stop after this much logical time", numberFrom(0, Infinity, "number"))
  .option("--record <target>", RECORD)
  .option("--quality <n>", "of the recording; 85 by default", numberFrom(1, 100))
  .option("--codec <name>", "of the recording")
  .option("--framerate <rate>", "the frames a second of the recording; by default the patch's own")
  .option("--watch", "apply the patch again whenever it is saved")
  .option("--view", "serve the live view, and print its address")
  .option("--profile", "say where the time went")
  .option("--explain", EXPLAIN)
  .action(async (patch, params, flags) => finish(await (await import("./commands/run.ts")).run(patch, params, flags)));

filterCommand("apply", "put a picture, a folder or a stream of them, or a movie through a filter; - is a pipe")
  .usage("[options] FILTER IN OUT [name=value...]")
  .option("--force", "replace IN even if that loses its depth, its CMYK, a track or the like")
  .option("--profile", "say where the time went")
  .option("--explain", EXPLAIN)
  .action(async (args, flags) => finish(await (await import("./commands/apply.ts")).apply(args, flags)));

declareBatchCommands();
declareLiveCommands();
command("convert", "write a Pure Data patch as a .gp patch")
  .argument("<patch>")
  .option("-o, --output <file>", "where to write it; by default standard output")
  .action(async (patch, flags) => finish((await import("./commands/convert.ts")).convert(patch, flags)));
declareGsfCommands();

command("export", "write a folder of static files that plays a patch in a browser")
  .argument("[patch]")
  .argument("[name=value...]")
  .requiredOption("-o, --output <folder>", "where to write it")
  .option("--editor", "with the whole editor; without a patch, a playground with the gallery")
  .action(async (patch, params, flags) =>
    finish((await import("./export/export.ts")).exportSite(patch, params, flags)),
  );

command("help", "describe a class, or list them all")
  .argument("[class]")
  .action(async (topic) => {
    const asCommand = program.commands.find((each) => each.name() === topic);
    if (asCommand) print(asCommand.helpInformation().trimEnd());
    else finish((await import("./commands/help.ts")).help(topic));
  });

command("doctor", "say what is available here, and how to get the rest")
  .option("--json", "as JSON")
  .action(async (flags) => finish(await (await import("./commands/doctor.ts")).doctor(flags)));

command("completion", "print the script that gives a shell Tab completion")
  .usage("bash | zsh | fish")
  .argument("<shell>")
  .argument("[words...]")
  .action(async (shell, words) => finish((await import("./commands/completion.ts")).completion(program, shell, words)));

addCommonFlags(program);

/** No user ever sees a stack trace. */
function giveUp(error: unknown): void {
  if (error instanceof CommanderError) {
    finish(error.exitCode === 0 ? EXIT.success : EXIT.usage);
    return;
  }
  complain(failureLine(error));
  finish(error instanceof LoadError || error instanceof UsageError ? EXIT.usage : EXIT.failure);
}

process.on("uncaughtException", (error) => {
  giveUp(error);
  process.exit();
});

program.parseAsync().catch(giveUp);

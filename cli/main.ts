// The command line. Each command is loaded only when it runs.
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { LoadError } from "../runtime/index.ts";
import { explain } from "../runtime/patch/problems.ts";
import { complain, EXIT, print } from "./console.ts";
import { applyFlags } from "./setup.ts";
import { UsageError } from "./usage.ts";
import { version } from "./version.ts";

function numberFrom(least: number, most: number, kind: "whole number" | "number" = "whole number") {
  return (text: string): number => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= least && value <= most && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(
      `Expected a ${kind} ${most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`}.`,
    );
  };
}

function depth(text: string): number {
  if (text === "8" || text === "16") return Number(text);
  throw new InvalidArgumentError("Expected 8 or 16.");
}

const collect = (value: string, earlier: string[]): string[] => [...earlier, value];

const program = new Command("gridpatch")
  .description("A dataflow patching runtime for pictures and other grids.")
  .version(version())
  .helpCommand(false)
  .exitOverride()
  .configureOutput({
    outputError: (text, write) => write(text.replace(/^error/, "gridpatch").replace(/\n(?=\()/, " ")),
  });

function command(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .hook("preAction", (each) => applyFlags(each.opts()));
}

function withCommonFlags(each: Command): void {
  each
    .optionsGroup("For every command:")
    .option("--path <dir>", "another folder for patches and input files; repeatable", collect, [])
    .option("--plugin <file>", "a module that adds objects or formats; repeatable", collect, [])
    .option("--threads <n>", "how many threads share a grid; by default all cores", numberFrom(1, 1024))
    .option("--seed <n>", "makes random numbers repeat", numberFrom(-(2 ** 31), 2 ** 32))
    .option("--fast", "run clocks flat out");
}

function filterCommand(name: string, description: string): Command {
  return command(name, description)
    .argument("<arguments...>")
    .option("-e <chain>", "a chain of boxes in place of FILTER")
    .option("--format <name>", "the format to write")
    .option("--quality <n>", "for JPEG, WebP and AVIF; 85 by default", numberFrom(1, 100))
    .option("--depth <bits>", "16 keeps samples of 16 bits", depth);
}

const finish = (status: number): void => {
  process.exitCode = status;
};

command("run", "run a patch until nothing is pending")
  .argument("<patch>")
  .argument("[name=value...]")
  .option("--duration <ms>", "stop after this much logical time", numberFrom(0, Infinity, "number"))
  .option("--profile", "say where the time went")
  .action(async (patch, params, flags) => finish(await (await import("./commands/run.ts")).run(patch, params, flags)));

filterCommand("apply", "put one picture, or a stream of them, through a filter; - is a pipe")
  .usage("[options] FILTER IN OUT [name=value...]")
  .option("--profile", "say where the time went")
  .action(async (args, flags) => finish((await import("./commands/apply.ts")).apply(args, flags)));

command("help", "describe a class, or list them all")
  .argument("[class]")
  .action(async (topic) => {
    const asCommand = program.commands.find((each) => each.name() === topic);
    if (asCommand) print(asCommand.helpInformation().trimEnd());
    else finish((await import("./commands/help.ts")).help(topic));
  });

command("doctor", "say what is available here, and how to get the rest")
  .option("--json", "as JSON")
  .action(async (flags) => finish((await import("./commands/doctor.ts")).doctor(flags)));

program.commands.forEach(withCommonFlags);

/** No user ever sees a stack trace. */
function giveUp(error: unknown): void {
  if (error instanceof CommanderError) {
    finish(error.exitCode === 0 ? EXIT.success : EXIT.usage);
    return;
  }
  const { severity, message } = explain(error);
  complain(
    error instanceof LoadError ? message : `gridpatch: ${severity === "bug" ? "internal error: " : ""}${message}`,
  );
  finish(error instanceof LoadError || error instanceof UsageError ? EXIT.usage : EXIT.failure);
}

process.on("uncaughtException", (error) => {
  giveUp(error);
  process.exit();
});

program.parseAsync().catch(giveUp);

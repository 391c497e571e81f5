// The command line's parser, and the pieces that commands are declared with.

import { Command, InvalidArgumentError, Option } from "commander";
import type { Fit } from "../formats/pictures/fit.ts";
import { provideHost } from "../runtime/host.ts";
import { applyFlags } from "./common-flags.ts";
import { complain, printBytes } from "./console.ts";
import { version } from "./version.ts";

export function numberFrom(least: number, most: number, kind: "whole number" | "number" = "whole number") {
  return (text: string): number => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= least && value <= most && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(
      `Expected a ${kind} ${most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`}.`,
    );
  };
}

function depth(text: string): number | string {
  if (text === "8" || text === "16") return Number(text);
  if (text === "float") return text;
  throw new InvalidArgumentError("Expected 8, 16 or float.");
}

function fit(text: string): Fit {
  const [, columns, rows] = /^([1-9]\d*)?(?:[x×]([1-9]\d*)?)?$/i.exec(text) ?? [];
  if (!columns && !rows) throw new InvalidArgumentError("Expected a box in pixels, such as 800x600, 800 or x600.");
  return { columns: columns ? Number(columns) : undefined, rows: rows ? Number(rows) : undefined };
}

export const collect = (value: string, earlier: string[]): string[] => [...earlier, value];

provideHost({ warn: (message) => complain(`gridpatch: warning: ${message}`) });

export const program = new Command("gridpatch")
  .description("A dataflow patching runtime for pictures and other grids.")
  .version(version())
  .helpCommand(false)
  .configureHelp({
    optionDescription: ({ description, argChoices }) =>
      argChoices ? `${argChoices.join(" or ")}; ${description}` : description,
  })
  .exitOverride()
  .configureOutput({
    writeOut: (text) => printBytes(Buffer.from(text)),
    outputError: (text, write) => write(text.replace(/^error/, "gridpatch").replace(/\n(?=\()/, " ")),
  });

export function command(name: string, description: string, parent = program): Command {
  return parent
    .command(name)
    .description(description)
    .hook("preAction", (each) => applyFlags(each.opts()));
}

/** Comes last, so that these flags are listed after a command's own. */
export function addCommonFlags(each: Command): void {
  if (each.commands.length > 0) each.commands.forEach(addCommonFlags);
  else
    each
      .optionsGroup("For every command:")
      .option("--path <dir>", "another folder for patches and input files; repeatable", collect, [])
      .option("--plugin <file>", "a module that adds objects or formats; repeatable", collect, [])
      .option("--threads <n>", "how many threads share a grid; by default all cores", numberFrom(1, 1024))
      .option("--seed <n>", "makes random numbers repeat", numberFrom(-(2 ** 31), 2 ** 32))
      .option("--fast", "run clocks flat out");
}

export function filterCommand(name: string, description: string): Command {
  return command(name, description)
    .argument("<arguments...>")
    .option("-e <chain>", "a chain of boxes in place of FILTER")
    .option("--format <name>", "the format to write")
    .option("--quality <n>", "for JPEG, WebP, AVIF and movies; by default it follows the input", numberFrom(1, 100))
    .option("--depth <bits>", "8, 16 or float: the samples that the filter gets; by default the file's own", depth)
    .option("--fit <WxH>", "shrink each picture to fit this box before the filter; W or xH limits one side", fit)
    .addOption(
      new Option("--metadata <which>", "public drops the position and serial numbers, and is the default with --fit")
        .choices(["all", "public", "none"])
        .conflicts("strip"),
    )
    .option("--strip", "the same as --metadata none, which also converts the colours to sRGB")
    .option("--codec <name>", "for a movie: raw, jpeg, png, ffv1 or any other that FFmpeg has")
    .option("--framerate <n>", "for a movie or an animation; by default each frame keeps its time")
    .option("--mute", "drop a movie's sound")
    .option("--keep-going", "conceal the damage in a movie, and warn of it")
    .option("--table <file>", "write what [column] boxes record, as .csv, .tsv or .jsonl; - is CSV on standard output")
    .option("--report <file>", "write a line of JSON for each file; - is standard output");
}

export const finish = (status: number): void => {
  process.exitCode = status;
};

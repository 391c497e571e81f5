import { type Command, Option } from "commander";
import { midiInputs } from "../../formats/devices/midi/inputs.ts";
import { collect, command, finish, numberFrom, program } from "../program.ts";

const viewPort = (): Option =>
  new Option("--view-port <n>", "serve the live view on this port; by default a free one").argParser(
    numberFrom(0, 65535),
  );

const midi = (): Option =>
  new Option("--midi <name>", "hear only the MIDI ports with this in their names; repeatable")
    .argParser(collect)
    .default([]);

/** The boxes open their ports as the patch loads, so the flag takes effect before the command runs. */
const withMidi = (each: Command): Command =>
  each.addOption(midi()).hook("preAction", () => {
    midiInputs.wanted = each.opts().midi;
  });

export function declareLiveCommands(): void {
  const run = program.commands.find((each) => each.name() === "run");
  if (run) withMidi(run.addOption(viewPort()));

  withMidi(command("repl", "edit a patch while it runs"))
    .usage("[options] [PATCH] [name=value...]")
    .argument("[arguments...]")
    .option("--watch", "apply the patch again whenever it is saved")
    .option("--view", "serve the live view, and print its address")
    .addOption(viewPort())
    .action(async (args, flags) => finish(await (await import("./repl.ts")).repl(args, flags)));

  command("check", "find the mistakes in patches, without running them")
    .usage("[options] PATCH... [name=value...]")
    .argument("<arguments...>")
    .action(async (args, flags) => finish((await import("./check.ts")).check(args, flags)));

  command("fmt", "lay patch files out, in place; - is a pipe")
    .argument("<file...>")
    .option("--check", "change nothing, and name the files that would change")
    .action(async (files, flags) => finish((await import("./fmt.ts")).fmt(files, flags)));

  command("lsp", "serve an editor, by the Language Server Protocol on standard input and output")
    // Many clients add these two by themselves.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <pid>").hideHelp())
    .action(async (flags) => (await import("./lsp.ts")).lsp(flags));

  command("graph", "draw a patch")
    .argument("<patch>")
    .argument("[name=value...]")
    .option("-o, --output <file>", "by default standard output")
    .addOption(new Option("--format <name>", "by default that of the file's suffix, or svg").choices(["svg", "dot"]))
    .action(async (patch, params, flags) => finish(await (await import("./graph.ts")).graph(patch, params, flags)));
}

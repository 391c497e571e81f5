import { command, finish } from "../../cli/program.ts";

export function declareConvertCommand(): void {
  command("convert", "write a Pure Data patch as a .gp patch")
    .argument("<patch>")
    .option("-o, --output <file>", "where to write it; by default standard output")
    .action(async (patch, flags) => finish((await import("../../cli/commands/convert.ts")).convert(patch, flags)));
}

// What the tools share: finding their input, and finishing their output.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Grain } from "../../formats/grains/kinds.ts";
import { isStandardInput } from "../../formats/io/input.ts";
import { protectInput } from "../../formats/io/overwrite.ts";
import { errorCode, plural } from "../../runtime/index.ts";
import type { CommonFlags } from "../common-flags.ts";
import { complain, EXIT } from "../console.ts";
import { interruptedStatus, interruptibly } from "../interrupts.ts";

export interface ConverterFlags extends CommonFlags {
  readonly quiet?: boolean;
}

/** Looks on the path too, and keeps the output off what it finds. */
export function findInput(name: string, { path }: CommonFlags): string {
  const places = isStandardInput(name) ? [] : [name, ...path.map((folder) => resolve(folder, name))];
  const found = places.find((place) => existsSync(place)) ?? name;
  protectInput(found);
  return found;
}

export const warn = (problem: string): void => complain(`gridpatch: warning: ${problem}`);

export interface GrainOutput {
  write(grain: Grain): void;
  close(): void;
  discard(): void;
}

/** Writes each grain. Those that came before Ctrl-C or a fault in the input are kept. */
export function convert(grains: Iterable<Grain>, output: GrainOutput, { quiet }: ConverterFlags): number {
  let count = 0;
  let isWriting = false;
  const writeAll = (): void => {
    for (const grain of grains) {
      isWriting = true;
      output.write(grain);
      isWriting = false;
      if (!quiet) complain(`grain ${count} at ${grain.originTimestamp}: ${plural(grain.data.length, "byte")}`);
      count++;
    }
  };
  try {
    const isComplete = interruptibly(writeAll);
    if (isComplete || count > 0) output.close();
    return isComplete ? EXIT.success : interruptedStatus();
  } catch (error) {
    // Whatever reads the output has gone, as `head` does.
    if (error instanceof Error && errorCode(error.cause) === "EPIPE") return EXIT.success;
    if (count > 0 && !isWriting) output.close();
    throw error;
  } finally {
    output.discard();
  }
}

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { startGridpatch } from "../support/command.js";

/** A picture of one grey pixel. */
export const pgm = (value) => Buffer.from([...Buffer.from("P5\n1 1\n255\n"), value]);

export const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "hex")]));

export const unfinishedIn = (folder) => readdirSync(folder).filter((name) => name.startsWith(".gridpatch-unfinished-"));

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 20 });

/** Starts a command, and waits until it has begun a file. */
export async function startWriting(args, cwd) {
  const running = startGridpatch(args, { cwd });
  await until(() => unfinishedIn(cwd).length > 0);
  return running;
}

export function framesIn(movie) {
  const flags = "-v error -count_packets -select_streams v -show_entries stream=nb_read_packets -of csv=p=0";
  return Number(execFileSync("ffprobe", [...flags.split(" "), movie]));
}

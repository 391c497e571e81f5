// A domain is the folder that holds flows. This file creates, joins and deletes the flows in one.

import { closeSync, existsSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkString } from "../../../runtime/arguments.ts";
import { attempt, errorCode, fail } from "../../../runtime/index.ts";
import { readSource } from "../../../runtime/language/source.ts";
import { UNFINISHED } from "../../io/leftovers.ts";
import { randomUuid, shown } from "../checks.ts";
import type { Rational } from "../time.ts";
import { type FlowDefinition, grainRateOf, isSameMedia } from "./definition.ts";
import { buildRing, dataPath, inodeIn, isInPlace, isRing, MAX_GRAINS, Ring } from "./ring.ts";
import { refuse, system } from "./system.ts";

const SUFFIX = ".mxl-flow";
const HISTORY = "urn:x-mxl:option:history_duration/v1.0";
const USUAL_HISTORY = 200_000_000;

export const flowFolder = (domain: string, id: string): string => join(domain, id + SUFFIX);
const temporaryFolder = (domain: string): string => join(domain, UNFINISHED + randomUuid() + SUFFIX);

/** How many grains a ring holds: at least two, so that one can be read while the next is written. */
function grainCountIn(domain: string, { numerator, denominator }: Rational): number {
  const path = join(domain, "options.json");
  const text = existsSync(path) ? readSource(path) : "{}";
  const history = attempt(`cannot read ${path}`, () => JSON.parse(text))?.[HISTORY] ?? USUAL_HISTORY;
  if (!Number.isSafeInteger(history) || history < 0)
    fail(`expected a whole number of nanoseconds for the history in ${path}, got ${shown(JSON.stringify(history))}`);
  const count = Number((BigInt(history) * BigInt(numerator)) / (BigInt(denominator) * 1_000_000_000n));
  if (count > MAX_GRAINS) fail(`its history would take ${count} grains, which is past the limit of ${MAX_GRAINS}`);
  return Math.max(2, count);
}

/** Gives undefined if there is no flow, or if it was deleted or replaced while its files were being opened. */
export function openRing(folder: string, isWritable: boolean): Ring | undefined {
  const before = inodeIn(folder);
  if (before === undefined) return undefined;
  try {
    const ring = new Ring(folder, isWritable);
    return isInPlace(ring.descriptor, folder) ? ring : void ring.close();
  } catch (error) {
    if (inodeIn(folder) === before) throw error;
    return undefined;
  }
}

/** Runs `action` if no writer holds the flow in this folder, and keeps writers from joining it meanwhile. */
export function ifUnheld(folder: string, action = (): void => {}): boolean {
  let descriptor: number;
  try {
    descriptor = openSync(dataPath(folder), "r");
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return false;
    throw error;
  }
  try {
    const isUnheld = isRing(descriptor) && system().lockFile(descriptor, 1) === 1 && isInPlace(descriptor, folder);
    if (isUnheld) action();
    return isUnheld;
  } finally {
    closeSync(descriptor);
  }
}

/** Deletes a flow that has no writer. The folder is renamed first, so that nobody opens half of it. */
export function removeIfUnheld(domain: string, id: string): boolean {
  const folder = flowFolder(domain, id);
  const doomed = temporaryFolder(domain);
  const isRemoved = ifUnheld(folder, () => renameSync(folder, doomed));
  rmSync(doomed, { recursive: true, force: true });
  return isRemoved;
}

/** Gives undefined if another writer created the flow first. */
function createRing(domain: string, definition: FlowDefinition, grainSize: number): Ring | undefined {
  const temporary = temporaryFolder(domain);
  let ring: Ring | undefined;
  try {
    buildRing(temporary, definition, grainCountIn(domain, grainRateOf(definition)), grainSize);
    ring = new Ring(temporary, true);
    system().lockFile(ring.descriptor, 0);
    renameSync(temporary, flowFolder(domain, definition.id));
    return ring;
  } catch (error) {
    ring?.close();
    rmSync(temporary, { recursive: true, force: true });
    if (errorCode(error) === "ENOTEMPTY" || errorCode(error) === "EEXIST") return undefined;
    throw error;
  }
}

/** Gives undefined if the flow was deleted meanwhile, or was a crashed writer's of other media, which this deletes. */
function joinRing(domain: string, definition: FlowDefinition, ring: Ring): Ring | undefined {
  const folder = flowFolder(domain, definition.id);
  if (!isSameMedia(ring.definition, definition)) {
    ring.close();
    if (removeIfUnheld(domain, definition.id) || !existsSync(folder)) return undefined;
    refuse("INVALID_ARG", "another writer has it open, with another format, size or rate");
  }
  ifUnheld(folder, () => {
    ring.isAbandoned = true;
  });
  system().lockFile(ring.descriptor, 0);
  return isInPlace(ring.descriptor, folder) ? ring : void ring.close();
}

const MAX_TRIES = 20;

/** Creates a flow or joins it, and holds it with a shared lock, which the system drops if the process dies. */
export function holdRing(domain: string, definition: FlowDefinition, grainSize: number): Ring {
  if (statSync(domain, { throwIfNoEntry: false })?.isDirectory() === false) fail("the domain is not a folder");
  mkdirSync(domain, { recursive: true });
  const folder = flowFolder(domain, definition.id);
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const existing = openRing(folder, true);
    const ring = existing ? joinRing(domain, definition, existing) : createRing(domain, definition, grainSize);
    if (ring) return ring;
  }
  return refuse("FLOW_INVALID", `${folder} is in the way, and is not a flow`);
}

/** How old the folder of a flow that was never finished must be before its writer counts as dead. */
const MAX_BUILD = 60_000;

/** Deletes the flows that crashed writers have left in a domain, and gives their ids. */
export function collectFlowGarbage(domain: string): string[] {
  checkString("domain", domain);
  return attempt(`cannot clean up ${domain}`, () => {
    const removed: string[] = [];
    for (const name of existsSync(domain) ? readdirSync(domain) : []) {
      if (!name.endsWith(SUFFIX)) continue;
      const path = join(domain, name);
      const id = name.slice(0, -SUFFIX.length);
      if (!name.startsWith(UNFINISHED)) {
        if (removeIfUnheld(domain, id)) removed.push(id);
      } else if (Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) > MAX_BUILD)
        rmSync(path, { recursive: true, force: true });
    }
    return removed;
  });
}

// Versions as files in the state folder. Unsaved work lies in `recovery` and the rest in `versions`, as plain patches.
// Each patch has a folder in `versions` too, with a record of each of its versions.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, extname, join, resolve } from "node:path";
import { spareName, writeFile } from "../../formats/io/output.ts";
import type { Version, VersionStore } from "../../live/workspace.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { stateFolder } from "../state-folder.ts";

/** Unsaved work is never deleted for its age. */
const MAX_AGE_MS = 30 * 24 * 3600_000;

const stemOf = (path: string): string => basename(path, extname(path)).slice(0, 50);

function folderOf(path: string): string {
  const real = orNothing(() => realpathSync(path)) ?? resolve(path);
  const hash = createHash("sha256").update(real).digest("hex").slice(0, 12);
  return join(stateFolder(), "versions", `${stemOf(real)}-${hash}`);
}

const recordOf = (path: string, { place, isUnsaved }: Version): string =>
  join(folderOf(path), `${basename(place, ".gp")}${isUnsaved ? ".unsaved" : ""}.json`);

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  writeFile(file, [Buffer.from(text)]);
}

/** Gives the path. No earlier file is replaced. */
function writeIn(folder: string, path: string, { text, time }: Omit<Version, "place">): string {
  const wanted = join(folder, `${stemOf(path)}-${new Date(time).toISOString().slice(0, 19).replaceAll(":", "")}.gp`);
  const file = existsSync(wanted) ? spareName(wanted, "draft") : wanted;
  write(file, text);
  return file;
}

function read(record: string): Version {
  const { base, isUnsaved, time, place } = JSON.parse(readFileSync(record, "utf8"));
  return { text: readFileSync(place, "utf8"), base: String(base), isUnsaved, time: Number(time), place };
}

export const versionFiles: VersionStore = {
  list(path) {
    const folder = folderOf(path);
    const records = (orNothing(() => readdirSync(folder)) ?? []).filter((name) => name.endsWith(".json"));
    const versions = records.flatMap((name) => orNothing(() => read(join(folder, name))) ?? []);
    const isExpired = ({ isUnsaved, time }: Version): boolean => !isUnsaved && Date.now() - time > MAX_AGE_MS;
    for (const version of versions.filter(isExpired)) versionFiles.remove(path, version);
    return versions.filter((version) => !isExpired(version)).sort((a, b) => b.time - a.time);
  },
  add(path, given) {
    const folder = given.isUnsaved ? join(stateFolder(), "recovery") : folderOf(path);
    const place = orNothing(() => writeIn(folder, path, given));
    // With no state folder to write to, the text is still kept, though no later session will find it.
    if (place === undefined) return { ...given, place: writeIn(tmpdir(), path, given) };
    const version = { ...given, place };
    orNothing(() => write(recordOf(path, version), JSON.stringify({ ...version, text: undefined })));
    return version;
  },
  remove(path, version) {
    for (const file of [version.place, recordOf(path, version)]) orNothing(() => rmSync(file));
  },
};

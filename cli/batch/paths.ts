import { type BigIntStats, lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { orNothing } from "../../runtime/or-nothing.ts";

export const statusOf = (path: string): BigIntStats | undefined =>
  orNothing(() => statSync(path, { bigint: true, throwIfNoEntry: false }));

/** Where a path leads with every link followed, even if its last parts are yet to be made. */
export function realPath(path: string): string {
  if (statSync(path, { throwIfNoEntry: false }) || dirname(path) === path) return realpathSync.native(path);
  const folder = realPath(dirname(path));
  if (!lstatSync(path, { throwIfNoEntry: false })) return join(folder, basename(path));
  const link = readlinkSync(path);
  return realPath(isAbsolute(link) ? link : folder + sep + link);
}

/** These systems take two names that differ only in case for one. */
const FOLDS_CASE = process.platform === "darwin" || process.platform === "win32";

/** The same for all the paths that lead to one name. */
export function canonical(path: string): string {
  const real = orNothing(() => realPath(path)) ?? resolve(path);
  return FOLDS_CASE ? real.normalize().toLowerCase() : real;
}

/** Of two real paths. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

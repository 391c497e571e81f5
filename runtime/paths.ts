// File paths, by the rules of the host.
import { host, type Paths } from "./host.ts";

export const basename: Paths["basename"] = (path, suffix) => host.paths.basename(path, suffix);
export const dirname: Paths["dirname"] = (path) => host.paths.dirname(path);
export const extname: Paths["extname"] = (path) => host.paths.extname(path);
export const isAbsolute: Paths["isAbsolute"] = (path) => host.paths.isAbsolute(path);
export const join: Paths["join"] = (...parts) => host.paths.join(...parts);
export const relative: Paths["relative"] = (from, to) => host.paths.relative(from, to);
export const resolve: Paths["resolve"] = (...parts) => host.paths.resolve(...parts);

export const exists = (path: string): boolean => host.files.kindOf(path) !== undefined;

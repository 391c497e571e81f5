import { createRequire } from "node:module";

/** Loads a module at the moment when it is first needed, so that no start pays for it. */
export const require = createRequire(import.meta.url);

export const zlib = (): typeof import("node:zlib") => require("node:zlib");

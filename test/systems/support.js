import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/command.js";

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
export const TARBALL = join(ROOT, `gridpatch-${MANIFEST.version}.tgz`);

/** The newest that is tested, as conda-forge names it. */
export const NEWEST_NODE = "nodejs=26.10.0";

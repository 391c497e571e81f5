// Programs from conda-forge, for the tests that need another version than Debian's.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";

/** Shared by every checkout. Delete it to get newer versions. */
export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "gridpatch-tests");

const isOnPath = (program) =>
  (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));

/**
 * Gives the folder of a package, such as "ffmpeg" (the newest) or "nodejs=20.17", built for this system or for another
 * such as "win-64". The first call downloads it, which can take minutes.
 */
export async function condaPrefix(spec, platform) {
  const prefix = join(CACHE, encodeURIComponent(platform ? `${spec}-${platform}` : spec).replaceAll("%", "_"));
  const marker = `${prefix}.complete`;
  if (!existsSync(marker)) {
    if (!isOnPath("micromamba"))
      throw new Error(
        `This test needs ${spec} from conda-forge, and micromamba is not on the PATH. ` +
          "See https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html",
      );
    mkdirSync(CACHE, { recursive: true });
    // Test files run side by side, so the lock lets one install while the others wait for it.
    const script =
      '[ -e "$1.complete" ] || { rm -rf "$1" && micromamba create -qy -p "$1" --override-channels -c conda-forge $3 "$2" && touch "$1.complete"; }';
    const flag = platform ? `--platform=${platform}` : "";
    await promisify(execFile)("flock", [`${prefix}.lock`, "sh", "-c", script, "sh", prefix, spec, flag]);
  }
  return prefix;
}

/** Gives the folder that holds the programs of a package. */
export const condaBin = async (spec) => join(await condaPrefix(spec), "bin");

import { toolsIn } from "../media/support.js";
import { folderWith } from "./command.js";

/** The versions that gridpatch is tested with. `test/systems/ffmpeg.test.js` adds to them, and tries every case. */
export const FFMPEGS = { versions: [{ name: "the system's", env: {} }], isThorough: false };

/** Leaves a picture of any depth as it is, yet is no copy. */
export const SAME = ["-e", "[#flip across] -> [#flip across]"];

/** The cases that every run tries, and those that only the slow tests add. */
export const cases = (always, thorough) => (FFMPEGS.isThorough ? [...always, ...thorough] : always);

/** The tools of `toolsIn`. The system's FFmpeg always makes and judges the files, and gridpatch gets that of `env`. */
export function movieTools(env) {
  const cwd = folderWith();
  const { tries, succeeds, quietly, printed } = toolsIn(cwd, env);
  return { ...toolsIn(cwd), tries, succeeds, quietly, printed };
}

import { loadSdl } from "../../../native/windows.ts";
import { causeOf } from "../../../runtime/index.ts";
import { Remote } from "../../io/thread/remote.ts";
import { sdlDrivers } from "./sdl/drivers.ts";

type Or<T> = T | { readonly problem: string };

export interface DisplayStatus {
  readonly x11: Or<{ readonly name: string; readonly depth: number; readonly shm: boolean }>;
  readonly sdl: Or<{ readonly version: string }>;
  /** What `window` stands for. */
  readonly window: string;
}

function x11Status(): DisplayStatus["x11"] {
  const display = process.env.DISPLAY;
  if (!display) return { problem: "DISPLAY is not set" };
  const remote = new Remote("capture");
  try {
    remote.call("open", { display, usesStripes: false });
    return { name: display, ...remote.call("describe") };
  } catch (error) {
    return { problem: causeOf(error) };
  } finally {
    remote.close();
  }
}

export function displayStatus(): DisplayStatus {
  const x11 = x11Status();
  const loaded = loadSdl();
  const sdl = "problem" in loaded ? loaded : { version: loaded.version };
  const hasSdl = "version" in sdl && sdlDrivers().some((driver) => driver !== "x11");
  return { x11, sdl, window: process.env.GRIDPATCH_WINDOW || ("name" in x11 ? "x11" : hasSdl ? "sdl" : "view") };
}

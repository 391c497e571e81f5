import { defineFormat, type Format, startsWith } from "../io/format.ts";
import { SIGNATURE } from "./gsf/fields.ts";
import { FlowFrames } from "./patch/flow-in.ts";
import { flowWriter } from "./patch/flow-out.ts";
import { GsfFrames } from "./patch/gsf-in.ts";
import { gsfWriter } from "./patch/gsf-out.ts";
import { FLOW_SETTINGS, GSF_SETTINGS } from "./patch/settings.ts";

export const GRAIN_FORMATS: readonly Format[] = [
  defineFormat({
    name: "gsf",
    summary: "BBC's Grain Sequence Format: timed pictures, sound and data.",
    suffixes: ["gsf"],
    signature: (head) => startsWith(head, SIGNATURE),
    frames: "many",
    settings: GSF_SETTINGS,
    readFile: (path, options, host) => new GsfFrames(path, options, host),
    writeFile: gsfWriter,
  }),
  defineFormat({
    name: "flow",
    summary: "With DOMAIN ID, grids between processes, through a ring in shared memory.",
    settings: FLOW_SETTINGS,
    openReader: (args, options, host) => new FlowFrames(args, options, host),
    openWriter: flowWriter,
  }),
];

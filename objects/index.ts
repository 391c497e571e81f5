import type { ObjectClass } from "../runtime/index.ts";
import { ClassRegistry } from "../runtime/patch/classes.ts";
import * as arithmetic from "./computing/arithmetic.ts";
import { gridExpr } from "./computing/expr.ts";
import { fft } from "./computing/fft.ts";
import * as filters from "./computing/filters.ts";
import * as devices from "./io/devices.ts";
import * as files from "./io/files.ts";
import { peephole } from "./io/peephole.ts";
import * as pointer from "./io/pointer.ts";
import * as printing from "./io/printing.ts";
import { CONTROLS } from "./messages/controls.ts";
import { expr } from "./messages/expr.ts";
import * as flow from "./messages/flow.ts";
import { LISTS } from "./messages/lists.ts";
import { MATHS } from "./messages/maths.ts";
import * as patching from "./messages/patching.ts";
import * as names from "./messages/text.ts";
import * as time from "./messages/time.ts";
import * as values from "./messages/values.ts";
import { fastblur } from "./pictures/blur.ts";
import * as colour from "./pictures/colour.ts";
import * as compositing from "./pictures/compositing.ts";
import * as geometry from "./pictures/geometry.ts";
import { labelling } from "./pictures/labelling.ts";
import * as measuring from "./pictures/measuring.ts";
import * as shapes from "./pictures/shapes.ts";
import { textToImage } from "./pictures/text.ts";
import * as tone from "./pictures/tone.ts";
import * as exporting from "./shaping/exporting.ts";
import * as holding from "./shaping/holding.ts";
import * as making from "./shaping/making.ts";
import * as reshaping from "./shaping/reshaping.ts";

/** The classes among the exports of modules. */
function declaredIn(...modules: object[]): ObjectClass[] {
  return modules.flatMap(Object.values).filter((exported) => typeof exported === "object" && "example" in exported);
}

export const classes = new ClassRegistry();

classes.add("Computing", ...declaredIn(arithmetic, filters), gridExpr, fft);
classes.add("Making, reshaping and taking apart", ...declaredIn(making, reshaping, holding, exporting));
classes.add("Colour", ...declaredIn(tone, colour));
classes.add("Geometry", ...declaredIn(geometry), fastblur);
classes.add("Drawing", ...declaredIn(compositing, shapes), textToImage);
classes.add("Measuring", ...declaredIn(measuring), labelling);
classes.add("Input and output", ...declaredIn(files, devices, pointer, printing), peephole);
classes.add("Messages", ...declaredIn(values, flow, patching, names));
classes.add("Numbers", ...MATHS, expr);
classes.add("Lists", ...LISTS);
classes.add("Time", ...declaredIn(time));
classes.add("Controls", ...CONTROLS);

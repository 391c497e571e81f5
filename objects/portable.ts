// The built-in classes that run on every host, by family. Each file lists its own in CLASSES.

import { ClassRegistry } from "../runtime/patch/classes.ts";
import { CLASSES as arrayAccess } from "./arrays/access.ts";
import { CLASSES as table } from "./arrays/table.ts";
import { CLASSES as blurs } from "./blurs/index.ts";
import { CLASSES as colour } from "./colour/index.ts";
import { CLASSES as arithmetic } from "./computing/arithmetic.ts";
import { CLASSES as fft } from "./computing/fft.ts";
import { CLASSES as filters } from "./computing/filters.ts";
import { CLASSES as drawing } from "./drawing/index.ts";
import { CLASSES as gridExpr } from "./formulas/grid-expr.ts";
import { withMovingSettings } from "./formulas/moving-settings.ts";
import { CLASSES as expr } from "./formulas/scalar-expr.ts";
import { mistakeIn } from "./formulas/vocabulary.ts";
import { CLASSES as geometry } from "./geometry/index.ts";
import { CLASSES as keys } from "./hosted/control/keys.ts";
import { CLASSES as midi } from "./hosted/control/midi.ts";
import { CLASSES as devices } from "./hosted/devices.ts";
import { CLASSES as files } from "./hosted/files.ts";
import { CLASSES as movie } from "./hosted/movie/movie.ts";
import { CLASSES as sound } from "./hosted/sound/sound.ts";
import { inherited } from "./inherited.ts";
import { CLASSES as measuring } from "./measuring/index.ts";
import { CLASSES as controls } from "./messages/controls.ts";
import { CLASSES as flow } from "./messages/flow.ts";
import { CLASSES as lists } from "./messages/lists.ts";
import { CLASSES as many } from "./messages/many.ts";
import { CLASSES as maths } from "./messages/maths.ts";
import { CLASSES as messageBox } from "./messages/message-box.ts";
import { CLASSES as patching } from "./messages/patching.ts";
import { CLASSES as routing } from "./messages/routing.ts";
import { CLASSES as stopwatches } from "./messages/stopwatches.ts";
import { CLASSES as names } from "./messages/text.ts";
import { CLASSES as time } from "./messages/time.ts";
import { CLASSES as values } from "./messages/values.ts";
import { RARE_FAMILY, CLASSES as rare } from "./old/index.ts";
import { CLASSES as pipeline } from "./pipeline/index.ts";
import { CLASSES as exporting } from "./shaping/exporting.ts";
import { CLASSES as holding } from "./shaping/holding.ts";
import { CLASSES as making } from "./shaping/making.ts";
import { CLASSES as reshaping } from "./shaping/reshaping.ts";
import { CLASSES as visuals } from "./visuals/index.ts";
import { CLASSES as peephole } from "./watching/peephole.ts";
import { CLASSES as pointer } from "./watching/pointer.ts";
import { CLASSES as printing } from "./watching/printing.ts";

export const classes = new ClassRegistry();

classes.mistakeIn = mistakeIn;

classes.add("Live visuals", ...visuals.map(withMovingSettings));
classes.add("Computing", ...inherited(arithmetic, filters, gridExpr, fft));
classes.add("Making, reshaping and taking apart", ...inherited(making, reshaping, holding, exporting));
classes.add("Colour", ...colour.map(withMovingSettings));
classes.add("Blurs", ...blurs.map(withMovingSettings));
classes.add("Geometry", ...geometry.map(withMovingSettings));
classes.add("Drawing", ...drawing.map(withMovingSettings));
classes.add("Measuring", ...measuring.map(withMovingSettings));
classes.add("Input and output", ...inherited(files, devices, pointer, printing, peephole));
classes.add("Batches", ...pipeline);
classes.add("Sound and control", ...sound, ...movie, ...midi, ...inherited(keys));
classes.add("Messages", ...inherited(values, messageBox, flow, routing, patching, names));
classes.add("Numbers", ...inherited(maths, expr));
classes.add("Lists", ...inherited(lists));
classes.add("Arrays", ...inherited(table, arrayAccess));
classes.add("Time", ...inherited(time, stopwatches));
classes.add("Controls", ...inherited(controls, many));
classes.add(RARE_FAMILY, ...inherited(rare));

/** The names that a browser has too. */
export const PORTABLE_NAMES: ReadonlySet<string> = new Set(classes.names());

// GridFlow's lesser classes. Old patches use them, and `help`, completion and the manual keep them out of the way.
import { RARE_CLASSES as flow } from "../messages/flow.ts";
import { RARE_CLASSES as messageBox } from "../messages/message-box.ts";
import { RARE_CLASSES as routing } from "../messages/routing.ts";
import { RARE_CLASSES as stopwatches } from "../messages/stopwatches.ts";
import { CLASSES as grids } from "./grids.ts";
import { CLASSES as messages } from "./messages.ts";
import { CLASSES as pictures } from "./pictures.ts";
import { CLASSES as polygons } from "./polygons.ts";
import { CLASSES as strings } from "./strings.ts";

export const RARE_FAMILY = "Rarely used, from GridFlow";

export const CLASSES = [grids, pictures, polygons, strings, messages, flow, messageBox, routing, stopwatches].flat();

// The classes for live visuals, in the order in which a chain uses them.

import { CLASSES as shaders } from "../formulas/shaders.ts";
import { CLASSES as canvas } from "./canvas.ts";
import { CLASSES as feedback } from "./feedback.ts";
import { CLASSES as generators } from "./generators.ts";
import { CLASSES as mixers } from "./mixers.ts";
import { CLASSES as warps } from "./warps.ts";

export const CLASSES = [canvas, shaders, generators, warps, mixers, feedback].flat();

// The classes for live visuals, in the order in which a chain uses them, and the photographer's tools.

import { CLASSES as gaussian } from "../blurs/gaussian.ts";
import { CLASSES as median } from "../blurs/median.ts";
import { CLASSES as tone } from "../colour/levels.ts";
import { CLASSES as lut } from "../colour/lut.ts";
import { CLASSES as text } from "../drawing/text.ts";
import { CLASSES as shaders } from "../formulas/shaders.ts";
import { CLASSES as fit } from "../geometry/fit.ts";
import { CLASSES as canvas } from "./canvas.ts";
import { CLASSES as feedback } from "./feedback.ts";
import { CLASSES as generators } from "./generators.ts";
import { CLASSES as mixers } from "./mixers.ts";
import { CLASSES as warps } from "./warps.ts";

export const CLASSES = [
  ...[canvas, shaders, generators, warps, mixers, feedback, text].flat(),
  ...[fit, tone, lut, gaussian, median].flat(),
];

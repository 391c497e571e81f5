// The classes that change a picture's tones, colours, alpha and depth.

import { inherited } from "../inherited.ts";
import { CLASSES as alpha } from "./alpha.ts";
import { CLASSES as depth } from "./depth.ts";
import { CLASSES as hsv } from "./hsv.ts";
import { CLASSES as levels } from "./levels.ts";
import { CLASSES as lut } from "./lut.ts";
import { CLASSES as spaces } from "./spaces.ts";
import { CLASSES as tone } from "./tone.ts";

export const CLASSES = [levels, hsv, inherited(tone, spaces), lut, alpha, depth].flat();

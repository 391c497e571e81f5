// The classes that mix each pixel with its neighbours.

import { inherited } from "../inherited.ts";
import { CLASSES as fastblur } from "./fastblur.ts";
import { CLASSES as gaussian } from "./gaussian.ts";
import { CLASSES as median } from "./median.ts";

export const CLASSES = [gaussian, inherited(fastblur), median].flat();

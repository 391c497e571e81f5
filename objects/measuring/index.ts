// The classes that give numbers about a picture.

import { CLASSES as labelling } from "./labelling.ts";
import { CLASSES as moments } from "./moments.ts";

export const CLASSES = [moments, labelling].flat();

// The classes that give numbers about a picture, make the masks for that, or sum up many frames.

import { inherited } from "../inherited.ts";
import { CLASSES as blobs } from "./blobs.ts";
import { CLASSES as labelling } from "./labelling.ts";
import { CLASSES as masks } from "./masks.ts";
import { CLASSES as moments } from "./moments.ts";
import { CLASSES as montage } from "./montage.ts";
import { CLASSES as stack } from "./stack.ts";
import { CLASSES as stats } from "./stats.ts";

export const CLASSES = [stats, masks, blobs, inherited(moments, labelling), stack, montage].flat();

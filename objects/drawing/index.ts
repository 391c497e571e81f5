// The classes that put pictures, shapes and words over a picture.

import { inherited } from "../inherited.ts";
import { CLASSES as bitmapText } from "./bitmap-text.ts";
import { CLASSES as compositing } from "./compositing.ts";
import { CLASSES as overlay } from "./overlay.ts";
import { CLASSES as shapes } from "./shapes.ts";
import { CLASSES as text } from "./text.ts";

export const CLASSES = [overlay, text, inherited(compositing, shapes, bitmapText)].flat();

// The classes for live visuals, in the order in which a chain uses them.
import { CLASSES as canvas } from "./canvas.ts";
import { CLASSES as generators } from "./generators.ts";
import { CLASSES as shaders } from "./shaders.ts";

export const CLASSES = [...canvas, ...shaders, ...generators];

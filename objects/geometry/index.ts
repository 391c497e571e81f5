// The classes that scale, cut and turn a picture.
import { CLASSES as fit } from "./fit.ts";
import { CLASSES as scaling } from "./scaling.ts";

export const CLASSES = [fit, scaling].flat();

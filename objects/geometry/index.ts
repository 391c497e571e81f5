// The classes that scale, cut and turn a picture.
import { inherited } from "../inherited.ts";
import { CLASSES as cutting } from "./cutting.ts";
import { CLASSES as fit } from "./fit.ts";
import { CLASSES as positions } from "./positions.ts";
import { CLASSES as scaling } from "./scaling.ts";
import { CLASSES as turning } from "./turning.ts";

export const CLASSES = [fit, cutting, turning, inherited(scaling, positions)].flat();

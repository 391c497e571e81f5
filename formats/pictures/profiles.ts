// What the pipeline calls until it awaits its stages.
export { actsAsSrgbBlocking as actsAsSrgb, toSrgbBlocking as toSrgb } from "./convert.ts";

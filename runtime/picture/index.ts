// What every picture box and picture format is written against.
export * from "./alpha.ts";
export * from "./channels.ts";
export * from "./classic.ts";
export * from "./colours.ts";
export * from "./compositing.ts";
export * from "./picture.ts";
export * from "./resize.ts";
export * from "./samples.ts";
export * from "./units.ts";
export * from "./white.ts";
export * from "./window-alpha.ts";

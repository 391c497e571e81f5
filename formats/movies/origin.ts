// What the description of a movie's frame holds for the writer of movies alone.
import type { Colour } from "./colour.ts";
import type { PlanarFrame } from "./planes.ts";
import type { Facts } from "./probe.ts";

declare module "../io/description.ts" {
  interface MovieOrigin {
    /** The name of its format. */
    readonly container: string;
    readonly facts: Facts;
    readonly isLossless: boolean;
    /** Of a lossless movie. */
    readonly frame?: PlanarFrame;
    /** What the values of its grids mean, which after a conversion is not what those of the file do. */
    readonly colour: Colour;
  }
}

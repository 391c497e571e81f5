// How a control looks to someone who watches the patch. The live view's page imports this file, so it imports nothing.

type Value = number | bigint | string | readonly Value[];

interface Extent {
  readonly width: number;
  readonly height: number;
}

interface Limits {
  readonly min: number;
  readonly max: number;
}

/** A control's caption. `x` and `y` give its left end, from the control's top left. */
export interface Label {
  readonly text: string;
  readonly x: number;
  readonly y: number;
}

export type Look = { readonly label?: Label } & (
  | { readonly kind: "bang"; readonly size: number; readonly flashes: number }
  | { readonly kind: "toggle"; readonly size: number; readonly value: number }
  | ({
      readonly kind: "slider";
      readonly isVertical: boolean;
      readonly isGeometric: boolean;
      readonly value: number;
    } & Extent &
      Limits)
  | {
      readonly kind: "radio";
      readonly isVertical: boolean;
      readonly size: number;
      readonly count: number;
      readonly value: number;
    }
  | ({ readonly kind: "number"; readonly digits: number; readonly value: number } & Limits)
  | { readonly kind: "symbol" | "list"; readonly digits: number; readonly text: string }
  | ({ readonly kind: "colour"; readonly hasSwatch: boolean; readonly values: readonly number[] } & Limits)
  | ({ readonly kind: "screen" | "panel" } & Extent)
  | { readonly kind: "message"; readonly text: string }
  /** `columns` is the length of the longest text that it has been seen with. */
  | { readonly kind: "display"; readonly text: string; readonly columns: number }
  | ({
      readonly kind: "array";
      readonly name: string;
      readonly length: number;
      /** The values at the edges of the graph. */
      readonly top: number;
      readonly bottom: number;
      /** The least and the greatest value of each column. A short array has a column for each value. */
      readonly columns: readonly (readonly [number, number])[];
      /** False for the default size, which yields to the neighbours of a box that has a saved position. */
      readonly isSized: boolean;
    } & Extent)
  | {
      readonly kind: "many";
      readonly columns: number;
      readonly cells: readonly Look[];
      readonly spacing: readonly [y: number, x: number];
      readonly margins: readonly [top: number, left: number, bottom: number, right: number];
      /** Red, green and blue, from 0 to 255. */
      readonly background?: readonly number[];
    }
  | { readonly kind: "camera"; readonly settings: Readonly<Record<string, number>> }
);

/** The link between a control and the live view. The view polls `look`, so a control costs no more for being shown. */
export interface Face {
  look(): Look;
  /** Applies a click or a drag from the page, which gives these values. */
  touch?(values: readonly Value[]): void;
  /** All the values of an array, of which its look has only an outline. */
  values?(): ArrayLike<number>;
  /** Sends the control's last value again, if it has sent one. */
  repeat?(): void;
}

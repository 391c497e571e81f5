type Pair = readonly [y: number, x: number];

/** Everything about a window but its picture. */
export interface Look {
  readonly size: Pair;
  readonly title: string;
  readonly position: Pair;
  readonly hasBorder: boolean;
  readonly isFullscreen: boolean;
  /** Half the number of a glyph in X11's cursor font. */
  readonly cursor: number | "hidden";
}

export const FIRST_LOOK = { size: [240, 320], title: "gridpatch" } as const satisfies Partial<Look>;

/** How a display wants its pixels. */
export interface PixelLayout {
  readonly bytesPerPixel: number;
  /** The length of a row is a multiple of this many bytes. */
  readonly rowAlignment: number;
  readonly isBigEndian: boolean;
  /** The bits of red, green and blue. With stripes, a pixel is one of the three in its top 2 bits, and a level. */
  readonly masks: readonly number[] | "stripes";
}

export function bytesPerRow(columns: number, { bytesPerPixel, rowAlignment }: PixelLayout): number {
  return Math.ceil((columns * bytesPerPixel) / rowAlignment) * rowAlignment;
}

export type WindowEvent =
  | { readonly selector: "position" | "keypress" | "keyrelease"; readonly atoms: readonly (number | string)[] }
  | { readonly warning: string }
  | { readonly loss: string };

export const CLOSED = "the window was closed";

/** Where a picture goes in its window: in the middle of a full screen, and otherwise at the top left. */
export function cornerOf(picture: readonly number[], window: readonly number[], isFullscreen: boolean): number[] {
  return picture.map((length, dim) => (isFullscreen ? (window[dim] - length) >> 1 : 0));
}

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

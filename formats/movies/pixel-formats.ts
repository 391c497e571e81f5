// What FFmpeg's names for pixel formats say, and which of an encoder's is nearest to one that is wanted.

export interface Pixels {
  readonly model: "grey" | "yuv" | "rgb";
  /** As in a name, such as 420. RGB and grey count as 444. */
  readonly chroma: string;
  readonly bits: number;
  readonly hasAlpha: boolean;
}

/** The rows and columns of pixels that share one sample of colour. */
const CHROMA_BLOCKS: Readonly<Record<string, readonly [number, number]>> = {
  444: [1, 1],
  422: [1, 2],
  440: [2, 1],
  420: [2, 2],
  411: [1, 4],
  410: [4, 4],
};

export const chromaBlockOf = ({ chroma }: Pixels): readonly [number, number] => CHROMA_BLOCKS[chroma];

export function pixelsOf(name: string): Pixels {
  const model = /^(yu|uy|yv|nv|p[024]1|v[24]1|y21)/.test(name)
    ? "yuv"
    : /^(gray|ya\d|mono)/.test(name)
      ? "grey"
      : "rgb";
  const bits = /(?:p|gray|ya|rgba?|bgra?|y2|p0|p2|p4)(9|10|12|14|16|48|64)[lb]e$/.exec(name)?.[1] ?? 8;
  return {
    model,
    chroma: model === "yuv" ? (/4(44|22|40|20|11|10)/.exec(name)?.[0] ?? "420") : "444",
    bits: Math.min(16, Number(bits)),
    hasAlpha: /^(yuva|gbrap|ya\d|rgba|bgra|argb|abgr)/.test(name),
  };
}

/** The formats that have a whole number for each component. The others have a palette, or pack them in odd ways. */
export const isPlain = (name: string): boolean =>
  /^(yuv[aj]?4\d\dp|gbra?p|gray|ya)\d*([lb]e)?$|^([a0]?(rgb|bgr)[a0]?|(rgb|bgr)a?(24|48|64)([lb]e)?|(uyvy|yuyv)422)$/.test(
    name,
  );

/** The one that loses least, and of those the smallest. `own` wins a tie. */
export function nearestFormat(names: readonly string[], wanted: Pixels, own?: string): string | undefined {
  const area = (pixels: Pixels): number => chromaBlockOf(pixels)[0] * chromaBlockOf(pixels)[1];
  const costOf = (name: string): number => {
    const has = pixelsOf(name);
    const faults = [
      has.model === "grey" && wanted.model !== "grey",
      wanted.hasAlpha && !has.hasAlpha,
      has.bits < wanted.bits,
      area(has) > area(wanted),
      has.model !== wanted.model,
      has.chroma !== wanted.chroma,
      has.hasAlpha !== wanted.hasAlpha,
    ];
    const rank = faults.reduce((sum, isFault) => 2 * sum + Number(isFault), 0);
    return (
      100 * rank + 4 * Math.abs(has.bits - wanted.bits) + 2 * Number(name.startsWith("yuvj")) + Number(name !== own)
    );
  };
  return names.filter(isPlain).sort((a, b) => costOf(a) - costOf(b))[0];
}

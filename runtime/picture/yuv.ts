// The matrices between RGB and YUV, each with a row for each input channel. Y and RGB span 0…1, and U and V span 1
// around 0.

/** The shares of red and of blue in the brightness. */
export type LumaShares = readonly [red: number, blue: number];

export const BT601_SHARES: LumaShares = [0.299, 0.114];
export const BT709_SHARES: LumaShares = [0.2126, 0.0722];

/** Of 8 bits in limited range: where Y, U and V have their 0, and how many steps they span. */
export const LIMITED_RANGE = { zeros: [16, 128, 128], spans: [219, 224, 224] } as const;

const termsOf = ([red, blue]: LumaShares) => ({ green: 1 - red - blue, uSpan: 2 * (1 - blue), vSpan: 2 * (1 - red) });

export function toYuvMatrix(shares: LumaShares): number[][] {
  const [red, blue] = shares;
  const { green, uSpan, vSpan } = termsOf(shares);
  return [
    [red, -red / uSpan, 0.5],
    [green, -green / uSpan, -green / vSpan],
    [blue, 0.5, -blue / vSpan],
  ];
}

export function toRgbMatrix(shares: LumaShares): number[][] {
  const [red, blue] = shares;
  const { green, uSpan, vSpan } = termsOf(shares);
  return [
    [1, 1, 1],
    [0, (-blue * uSpan) / green, uSpan],
    [vSpan, (-red * vSpan) / green, 0],
  ];
}

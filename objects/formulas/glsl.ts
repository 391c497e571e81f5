// What to write in place of the words that a formula copied from GLSL or Shadertoy would have.
import { fail } from "../../runtime/index.ts";

const ADVICE: readonly (readonly [words: RegExp, advice: string])[] = [
  [/^(i?vec|mat)[234]$/, "a formula has no vectors, so give each part a name, and write a colour as red; green; blue"],
  [/^(length|distance)$/, "write hypot(a, b)"],
  [/^(dot|cross|normalize|reflect)$/, "a formula has no vectors, so write out the sum over the parts"],
  [/^(texture(2D|Lod)?|texelFetch|iChannel\d)$/, "write pixel(y, x) for the input, and pixel2(y, x) for inlet 1"],
  [/^(iTime|time)$/, "the time is t"],
  [/^(uv|fragCoord|gl_FragCoord)$/, "the place is x and y from 0 to 1, or u and v from the middle"],
  [/^iResolution$/, "the size is columns and rows"],
  [/^iMouse$/, "send each number from [#mouse] to an inlet, and read them as $f2 and $f3"],
];

export function refuseGlsl(kind: "name" | "function", word: string): void {
  for (const [words, advice] of ADVICE) if (words.test(word)) fail(`unknown ${kind} ${word}; ${advice}`);
}

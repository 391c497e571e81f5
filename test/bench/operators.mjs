// Every operator on two full grids of each type, as a multiple of the time of a float32 addition.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Grid, PatchError } from "../../dist/index.js";
import { median, ROOT, table } from "./support.mjs";

const ARRAYS = { int32: Int32Array, float32: Float32Array, int64: BigInt64Array, float64: Float64Array };
const PIXELS = [540, 960];
/** These loop for each value, or draw from one stream in order. */
const SERIAL = ["gcd", "gcd2", "lcm", "fact", "rand"];

const NAMES = [...readFileSync(join(ROOT, "docs/operators.md"), "utf8").matchAll(/^\| `(.+?)` \|/gm)]
  .map(([, name]) => name.replaceAll("\\", ""))
  .filter((name) => !SERIAL.includes(name));

/** Integers up to 2¹⁷, or floats below 1. */
function scattered(type, channels, seed) {
  let state = seed;
  const values = ARRAYS[type].from({ length: PIXELS[0] * PIXELS[1] * channels }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const whole = (state >>> 15) + 1;
    return type === "int64" ? BigInt(whole) : type === "int32" ? whole : whole / 131073;
  });
  return Grid.from([...PIXELS, channels], values);
}

function nanoseconds(name, [a, b]) {
  const times = Array.from({ length: 16 }, () => {
    const start = performance.now();
    a.op(name, b).computed();
    return performance.now() - start;
  });
  return (Math.min(...times) * 1e6) / a.size;
}

const operands = (type, channels) => [1, 2].map((seed) => scattered(type, channels, seed));

export default function operators() {
  const addition = Math.min(...[1, 2, 3].map(() => nanoseconds("+", operands("float32", 2))));
  const rows = Object.keys(ARRAYS).map((type) => {
    const pairs = operands(type, 2);
    const ratios = NAMES.flatMap((name) => {
      try {
        return [[name, nanoseconds(name, name === "cross" ? operands(type, 3) : pairs) / addition]];
      } catch (error) {
        // Some are for integers only.
        if (error instanceof PatchError && type.startsWith("float")) return [];
        throw error;
      }
    }).sort((a, b) => b[1] - a[1]);
    const slowest = ratios.slice(0, 3).map(([name, ratio]) => `\`${name}\` ${ratio.toFixed(0)}`);
    return [type, String(ratios.length), median(ratios.map(([, ratio]) => ratio)), slowest.join(", ")];
  });
  console.log(`A float32 addition takes ${addition.toFixed(2)} ns a value.\n`);
  table(["Type", "Operators", "Median, in additions", "The slowest"], rows);
}

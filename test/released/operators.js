// A digest of each operator's results wherever those must never change: in integers, and for the arithmetic of floats.
import { createHash } from "node:crypto";

const ARITHMETIC = "+ - inv+ * *>>8 / inv* div swapdiv % swap% rem swaprem | ^ & && || min max == != > <= < >= cmp abs- sq- avg clip+ clip- unary- ! abs sqrt floor ceil C.* C.*conj C./ C./conj C.inv* C.sq- cross";
const SIZES = [3, 12, 256, 36_001, 2 ** 20, 2 ** 31];
const COUNT = 6 * 1500;

function scattered(Grid, type, seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const values = Array.from({ length: COUNT }, () => {
    const value = (next() * 1.25 - 0.25) * SIZES[Math.floor(next() * SIZES.length)] * 0.99;
    return type.startsWith("float") ? value : Math.round(value) + 0;
  });
  return Grid.of([COUNT / 6, 6], values, "float64").cast(type).computed();
}

/** `names` are the operators. One that refuses a type has no digest. */
export function operatorDigests({ Grid, PatchError }, names) {
  const digests = {};
  for (const type of ["uint8", "int16", "int32", "int64", "float32", "float64"]) {
    const [left, right] = [1, 2].map((seed) => scattered(Grid, type, seed));
    for (const name of type.startsWith("float") ? ARITHMETIC.split(" ") : names)
      try {
        const results = [right, 2, 100, 255].map((operand) => String(left.op(name, operand).values()));
        digests[`${type} ${name}`] = createHash("sha256").update(results.join()).digest("hex").slice(0, 12);
      } catch (error) {
        if (!(error instanceof PatchError)) throw error;
      }
  }
  return digests;
}

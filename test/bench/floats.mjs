// float32 work beside NumPy, which is given its result's memory wherever it can take it.
import { frameTime, inTurns, picture, python, table } from "./support.mjs";

const NUMPY = `
import sys, timeit, numpy as np
shape, statement = eval(sys.argv[1]), sys.argv[2]
x = np.random.rand(*shape).astype("f4") * 255
out, matrix = np.empty_like(x), np.random.rand(shape[-1], shape[-1]).astype("f4")
print(timeit.timeit(statement, globals=globals(), number=20) * 50)`;

/** A name, the dims, the boxes and the same for NumPy. */
const CASES = [
  [
    "A chain of five steps",
    "1080 1920 3",
    "[# * 1.2] -> [# - 20] -> [# abs] -> [# sqrt] -> [# min 15]",
    "np.multiply(x, 1.2, out); np.subtract(out, 20, out); np.abs(out, out); np.sqrt(out, out); np.minimum(out, 15, out)",
  ],
  [
    "A 3 × 3 colour matrix",
    "1080 1920 3",
    "[#inner (3 3 # 0.4 0.3 0.2 0.8 0.7 0.5 0.2 0.1 0.1)]",
    "np.matmul(x.reshape(-1, 3), matrix, out.reshape(-1, 3))",
  ],
  ["A 512 × 512 matrix product", "512 512", "[#inner (512 512 f # 0.5 0.25 3)]", "np.matmul(x, matrix, out)"],
];

export default async function floats() {
  const path = picture(1080, 1920);
  const rows = [];
  for (const [name, dims, boxes, statement] of CASES) {
    const ours = () => frameTime(boxes, path, { frames: 20, type: "float32", before: `#cast f] -> [#redim ${dims}` });
    const [a, b] = await inTurns(3, ours, () => python("-c", NUMPY, dims.replaceAll(" ", ","), statement));
    rows.push([name, a, b, b / a]);
  }
  table(["float32", "gridpatch, ms", "NumPy, ms", "Times NumPy's speed"], rows);
}

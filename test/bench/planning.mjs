// What a live edit waits for: planning a recipe and generating its loops, each time for one that is new.
import { pathToFileURL } from "node:url";
import { median, node, ROOT, table } from "./support.mjs";

const EDITS = 100;

/** Each makes `grid` from `picture` for the edit's `number`. */
const RECIPES = {
  "A formula of 200 terms": `
    const step = (i) => \`p\${i + 1} = abs(p\${i}) * \${1 + number / 100} - q\${i} * 0.\${i + 1};
      q\${i + 1} = min(q\${i} * p\${i + 1}, 2) + b * \${i + 2};\`;
    const steps = Array.from({ length: 24 }, (_, i) => step(i)).join(" ");
    const patch = gp.createPatch(\`[inlet] -> [#shade p0 = r + u; q0 = g * v; \${steps} p24; q24; p23] -> [outlet]\`);
    patch.listen(0, (result) => (grid = result));
    patch.send(0, picture);`,
  "A chain of 180 boxes": `
    grid = picture.cast("float32").op("+", gp.Grid.from(picture.dims, new Float32Array(picture.size)));
    for (let i = 0; i < 180; i++) grid = grid.op(["*", "+", "max", "-"][i === number ? 1 + (i % 2) * 2 : 2 * (i % 2)], 1.5 + i);`,
};

/** The picture has few rows, so that computing it takes no time to speak of. */
const scriptFor = (recipe) => `
  import * as gp from "${pathToFileURL(`${ROOT}/dist/index.js`)}";
  const picture = gp.Grid.from([4, 1920, 3], new Uint8Array(4 * 5760), "int32");
  for (let number = 0, grid; number < ${EDITS}; number++) {
    ${recipe}
    const start = performance.now();
    grid.values();
    console.log(performance.now() - start);
  }`;

export default function planning() {
  const rows = Object.entries(RECIPES).map(([name, recipe]) => {
    const times = node(["--input-type=module", "-e", scriptFor(recipe)])
      .trim()
      .split("\n")
      .map(Number);
    return [name, times[0], median(times.slice(1, 10)), median(times.slice(10)), Math.max(...times.slice(1))];
  });
  table(
    ["Milliseconds to plan", "The first", "Median of the next 9", `Median up to ${EDITS}`, "Worst after the first"],
    rows,
  );
}

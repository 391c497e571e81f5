// Computes 10,000 formulas that all differ, as a long session of edits would, and prints the memory after every 2,000.
import { Grid } from "../../dist/index.js";

const picture = Grid.from([4, 256], new Float32Array(1024).fill(3));
for (let edit = 1; edit <= 10_000; edit++) {
  // The digits of the edit's number choose the operators.
  const names = [...String(edit)].map((digit) => "+ - * / min max sin floor abs sqrt".split(" ")[digit]);
  names.reduce((grid, name) => grid.op(name, 1.5), picture).values();
  if (edit % 2000 === 0) console.log(JSON.stringify({ bytes: process.memoryUsage.rss() }));
}

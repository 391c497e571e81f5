import { join } from "node:path";
import { readGrid, writeGrid } from "../../index.ts";
import { toolsIn } from "../media/support.js";

/**
 * Runs many scripts in one Python, and gives a function from each to the value of its last line, in float64. The
 * grids are arrays of the same names there.
 */
export function byNumPy(grids, scripts, prelude = "") {
  let results;
  const runAll = () => {
    const { cwd, python } = toolsIn();
    for (const [name, grid] of Object.entries(grids)) writeGrid(join(cwd, `${name}.npy`), grid.withWhite(undefined));
    python(`
import numpy as np
${Object.keys(grids)
  .map((name) => `${name} = np.load("${name}.npy")`)
  .join("\n")}
${prelude}
for number, script in enumerate(${JSON.stringify(scripts)}):
    names = dict(globals())
    *steps, last = script.split("\\n")
    exec("\\n".join(steps), names)
    np.save(f"{number}.npy", np.array(eval(last, names), np.float64, order="C"))`);
    return new Map(scripts.map((script, number) => [script, readGrid(join(cwd, `${number}.npy`))]));
  };
  return (script) => {
    results ??= runAll();
    return results.get(script);
  };
}

/** The difference at each value of two grids of one size. */
export function differences(ours, theirs) {
  const [a, b] = [ours, theirs].map((grid) => grid.numbers());
  if (a.length !== b.length) throw new Error(`dims ${ours.dims} differ from ${theirs.dims}`);
  return Array.from(a, (value, i) => Math.abs(value - b[i]));
}

export const furthest = (ours, theirs) => differences(ours, theirs).reduce((a, b) => Math.max(a, b), 0);

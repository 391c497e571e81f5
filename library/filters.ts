// A filter on one grid, with no file.

import { gridFormat } from "../formats/pictures/codecs/grid.ts";
import { FilterDepth } from "../formats/pipeline/depth.ts";
import { Filter } from "../formats/pipeline/filter.ts";
import { inspect } from "../formats/pipeline/outline.ts";
import { chainFilter, type Recipe } from "../formats/pipeline/recipe.ts";
import { classes } from "../objects/index.ts";
import { checkString, ifGiven } from "../runtime/arguments.ts";
import { fail } from "../runtime/errors.ts";
import { checkGrid, type Grid } from "../runtime/grid/grid.ts";
import { host } from "../runtime/host.ts";
import type { Atom } from "../runtime/language/atoms.ts";
import { NO_FILE } from "../runtime/patch/filtering.ts";
import { locatePatch, PatchFiles } from "../runtime/patch/library.ts";
import { formatProblem, type Problem } from "../runtime/patch/problems.ts";
import { copyOfParams } from "./patches.ts";

/**
 * Puts a grid through a ready filter, a patch file, or a chain such as `"[#gaussian 2]"`. It gives the result of the
 * outlet that `apply` would write to OUT, or if all have names, of the first. The first error of a box is thrown.
 */
export function applyFilter(filter: string, grid: Grid, params?: Readonly<Record<string, Atom>>): Grid {
  checkString("filter", filter);
  checkGrid("grid", grid);
  const path = [host.files.readyPatches];
  const files = new PatchFiles();
  const isChain = filter.includes("[") && host.files.kindOf(filter) === undefined;
  const source = isChain ? chainFilter(filter, "filter", classes) : files.read(locatePatch(filter, path));
  const recipe: Recipe = { source, classes, files, path, params: ifGiven("params", params, copyOfParams) };
  const { outlets, depthNeeds } = inspect(recipe).outline;
  if (outlets.length === 0) fail(`${source.file} is not a filter: it has no [outlet]`);

  const errors: Problem[] = [];
  const warn = (problem: string): void => console.error(`warning: ${problem}`);
  const depth = new FilterDepth({ asked: undefined, needs: depthNeeds, isStill: true, warn });
  const frame = depth.handIn(grid);
  const running = new Filter(recipe, {
    file: NO_FILE,
    white: depth.white,
    outlets: [outlets[0].index],
    print: (line) => console.log(line),
    report: (problem) =>
      problem.severity === "warning" ? console.error(formatProblem(problem)) : errors.push(problem),
    warn() {},
  });
  let results: Grid[];
  try {
    results = [...running.answer(frame, 0, depth.white)[0], ...running.end()[0]];
  } finally {
    running.close();
  }
  if (errors.length > 0) fail(formatProblem(errors[0]), errors[0].code);
  if (running.skipped !== undefined) fail(`${source.file} skipped the grid: ${running.skipped}`);
  // The caller gets the values as they are, as a file of grids would.
  return depth.takeBack(results.at(-1) ?? fail(`${source.file} sent nothing from its outlet`), gridFormat);
}

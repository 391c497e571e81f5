// The outputs that could never open, told from their words alone.
import { formatForWriting, parseRequest } from "../../formats/io/request.ts";
import type { DryRun } from "../../runtime/editing/dry-run.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { explain, type Problem } from "../../runtime/patch/problems.ts";

export function outputProblems({ tree }: DryRun): Problem[] {
  return tree.leaves().flatMap((box) => {
    if (!(box instanceof ObjectBox) || box.objectClass.name !== "#out") return [];
    // Numbers are the size of a window, and a param may have no value yet.
    if (typeof box.args[0] !== "string" || box.site.text.includes("$")) return [];
    try {
      const request = parseRequest(box.args);
      if ("name" in request && !request.format) formatForWriting(request.name);
      return [];
    } catch (error) {
      return { ...explain(error), origin: box.site, count: 1 };
    }
  });
}

// One file through a fresh patch. Its thread is free for another file while this one is decoded and encoded.
import { formatNamed, formats } from "../../../formats/index.ts";
import { access } from "../../../formats/io/access.ts";
import { suffixOf } from "../../../formats/io/names.ts";
import { FileJob } from "../../../formats/pipeline/file-job.ts";
import type { OutputRequest } from "../../../formats/pipeline/output-names.ts";
import type { Recipe } from "../../../formats/pipeline/recipe.ts";
import type { Row } from "../../../formats/pipeline/rows.ts";
import type { Guard } from "../../../formats/pipeline/sink.ts";
import { fail } from "../../../runtime/index.ts";
import { orNothing } from "../../../runtime/or-nothing.ts";
import { explain, formatProblem } from "../../../runtime/patch/problems.ts";
import { type BatchConfig, recipeOf } from "../config.ts";
import { type Job, type Outcome, type Product, stampOf } from "../job.ts";
import { FileUse } from "./guard.ts";

type Notes = Record<"warnings" | "printed" | "json", string[]>;

function outputsOf({ outputs }: Job, { outline, settings }: BatchConfig): OutputRequest[] {
  return outputs.map((name, i) => {
    access.checkFile(name);
    const variant = outline.outlets[i].format ?? settings.format;
    const format = variant ? formatNamed(variant) : formats.bySuffix(suffixOf(name));
    return { name, format, variant, isLiteral: true, makesFolder: true };
  });
}

async function make(id: number, job: Job, config: BatchConfig, recipe: Recipe, notes: Notes): Promise<Product> {
  const use = new FileUse(id, job);
  const errors: string[] = [];
  const frames: (readonly Row[])[] = [];
  const warn = (problem: string): void => void (notes.warnings.includes(problem) || notes.warnings.push(problem));
  const guard: Guard = (work) => {
    // A far worker may lack the folder, and a patch that names no file does not need it.
    orNothing(() => process.chdir(config.folder));
    return use.guard(work);
  };
  const fileJob = new FileJob({
    input: { name: job.input, isLiteral: true },
    position: job,
    outputs: outputsOf(job, config),
    recipe,
    outline: config.outline,
    settings: config.settings,
    guard,
    warn,
    onRows: (rows) => frames.push(rows),
    print: (line, kind) => (kind === "json" ? notes.json : notes.printed).push(line),
    report(problem) {
      // The word "warning" is added where it is shown.
      if (problem.severity === "warning") warn(formatProblem({ ...problem, severity: "error" }));
      else errors.push(formatProblem(problem));
    },
  });
  try {
    await fileJob.open();
    await fileJob.run();
    if (errors.length > 0) fail(errors[0]);
    const { skipped: reason, written } = fileJob;
    if (reason === undefined && written.length > 0 && !written.includes(true))
      fail("the filter sent nothing from its outlet");
    await fileJob.finish();
    const stamps = job.outputs.map((path, i) => (written[i] ? stampOf(path) : null));
    const { uses, made } = use;
    return { stamps, uses, made: made.length > 0 ? made : undefined, reason, rows: frames.flat() };
  } finally {
    guard(() => fileJob.close());
  }
}

export function fileProcessor(config: BatchConfig): (id: number, job: Job) => Promise<Outcome> {
  let recipe: Recipe | undefined;
  return async (id, job) => {
    const start = performance.now();
    const notes: Notes = { warnings: [], printed: [], json: [] };
    let end: Pick<Outcome, "product" | "error">;
    try {
      recipe ??= recipeOf(config);
      end = { product: await make(id, job, config, recipe, notes) };
    } catch (error) {
      const { severity, message } = explain(error);
      end = { error: severity === "bug" ? `internal error: ${message}` : message };
    }
    const given = Object.entries(notes).filter(([, lines]) => lines.length > 0);
    return { ...end, ...Object.fromEntries(given), milliseconds: Math.round(performance.now() - start) };
  };
}

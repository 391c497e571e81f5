// Everything that decides the results of a batch, as plain data. Workers build the patch from this and never from
// the disk, so it need not be on theirs, and an edit in mid-batch changes nothing.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { inspect, type Outline } from "../../formats/pipeline/outline.ts";
import type { Recipe } from "../../formats/pipeline/recipe.ts";
import {
  type FilterFlags,
  type FilterSettings,
  filterSettingsIn,
  formatOptionsFor,
} from "../../formats/pipeline/settings.ts";
import { fail } from "../../runtime/index.ts";
import { type Params, parseParam, textFor } from "../../runtime/language/spelling.ts";
import { PatchFiles, type PatchSource, parsePatch } from "../../runtime/patch/library.ts";
import type { CommonFlags } from "../common-flags.ts";
import { checkTextOutputs, type ReportFlags, textOutputsOf } from "../report.ts";
import { checkHasOutlet, type FilterName, readFilter, recipeFor, searchPath } from "../setup.ts";
import { asUsage } from "../usage.ts";
import { version } from "../version.ts";
import { digestOf } from "./job.ts";

export interface BatchConfigFlags extends CommonFlags, FilterFlags, ReportFlags {
  readonly output?: string;
  readonly timeout?: number;
}

export interface BatchConfig extends Pick<BatchConfigFlags, "path" | "seed" | "timeout"> {
  /** Hash of everything that can affect the output; --resume compares it. */
  readonly digest: string;
  readonly filter: FilterName;
  /** It has no outlets if the batch writes no pictures. */
  readonly outline: Outline;
  readonly settings: FilterSettings;
  readonly patches: readonly (readonly [file: string, text: string])[];
  /** Each is `name=value`, as it was typed. */
  readonly params: readonly string[];
  /** The folder that relative names start from. */
  readonly folder: string;
}

/** Goes up whenever the same batch would write other files than before, so that --resume makes them again. */
const OUTPUT_REVISION = 3;

function paramsOf(params: readonly string[]): Params {
  const pairs = params.map((param) => param.split(/=(.*)/s));
  return Object.fromEntries(pairs.map(([name, value]) => [name, parseParam(value)]));
}

/** Builds the filter once, to find its mistakes and the patches that it uses. */
export function makeBatchConfig(named: FilterName, params: readonly string[], flags: BatchConfigFlags): BatchConfig {
  const files = new PatchFiles();
  const recipe = recipeFor(readFilter(named, flags, files), flags, { params: paramsOf(params), files });
  const inspection = asUsage(() => inspect(recipe));
  if (textOutputsOf(flags).length === 0) checkHasOutlet(recipe, inspection.outline);
  checkTextOutputs(flags, inspection);
  const { seed, timeout } = flags;
  const settings = filterSettingsIn(flags);
  asUsage(() => formatOptionsFor(settings));
  const texts = ["chain" in named ? named.chain : "", ...files.texts.values()];
  const plugins = flags.plugin.map((file) => readFileSync(file, "latin1"));
  const values = Object.entries(paramsOf(params)).sort(([a], [b]) => (a < b ? -1 : 1));
  const outline = flags.output === undefined ? { ...inspection.outline, outlets: [] } : inspection.outline;
  const spelled = values.map(([name, value]) => `${name}=${textFor(value)}`);
  return {
    digest: digestOf(version(), OUTPUT_REVISION, texts, spelled, settings, seed, plugins, outline.outlets),
    filter: "chain" in named ? named : { file: recipe.source.file },
    outline,
    settings,
    patches: [...files.texts],
    params,
    folder: process.cwd(),
    path: searchPath(flags).map((folder) => resolve(folder)),
    seed,
    timeout,
  };
}

class CarriedFiles extends PatchFiles {
  readonly #folder: string;
  readonly #sources = new Map<string, PatchSource>();

  constructor({ folder, patches }: BatchConfig) {
    super();
    this.#folder = folder;
    for (const [file, text] of patches) {
      const path = resolve(folder, file);
      this.#sources.set(path, { ...parsePatch(text, file), folder: dirname(path) });
    }
  }

  readonly has = (path: string): boolean => this.#sources.has(resolve(this.#folder, path));

  override read(path: string): PatchSource {
    return this.#sources.get(resolve(this.#folder, path)) ?? fail(`the patch ${path} did not come with the batch`);
  }
}

/** Parses the patches once, for any number of fresh copies of the filter. */
export function recipeOf(config: BatchConfig): Recipe {
  const { filter, folder } = config;
  const files = new CarriedFiles(config);
  const source = "chain" in filter ? { ...readFilter(filter, config, files), folder } : files.read(filter.file);
  return recipeFor(source, config, { params: paramsOf(config.params), files, hasPatch: files.has });
}

// Everything that decides the results of a batch, as plain data. Workers build the patch from this and never from
// the disk, so it need not be on theirs, and an edit in mid-batch changes nothing.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type FilterSettings, filterSettingsIn, formatOptionsFor } from "../../formats/pipeline/settings.ts";
import { type Atom, fail, showAtom } from "../../runtime/index.ts";
import { parseValue } from "../../runtime/language/parser.ts";
import { PatchFiles, type PatchSource, parsePatch } from "../../runtime/patch/library.ts";
import type { Patch } from "../../runtime/patch/patch.ts";
import type { SessionOptions } from "../../runtime/patch/session.ts";
import type { CommonFlags } from "../common-flags.ts";
import { buildPatch, chainFilter, checkFilter, readPatch, searchPath } from "../setup.ts";
import { asUsage } from "../usage.ts";
import { version } from "../version.ts";
import { digestOf } from "./job.ts";

export type Filter = { readonly file: string } | { readonly chain: string };

export interface BatchConfigFlags extends CommonFlags, FilterSettings {
  readonly timeout?: number;
}

export interface BatchConfig extends Omit<BatchConfigFlags, "plugin" | "threads" | "fast"> {
  /** Hash of everything that can affect the output; --resume compares it. */
  readonly digest: string;
  readonly filter: Filter;
  readonly patches: readonly (readonly [file: string, text: string])[];
  /** Each is `name=value`, as it was typed. */
  readonly params: readonly string[];
  /** The folder that relative names start from. */
  readonly folder: string;
}

/** Goes up whenever the same batch would write other files than before, so that --resume makes them again. */
const OUTPUT_REVISION = 2;

function atomsOf(params: readonly string[]): Record<string, Atom> {
  const pairs = params.map((param) => param.split(/=(.*)/s));
  return Object.fromEntries(pairs.map(([name, value]) => [name, parseValue(value)]));
}

/** Builds the filter once, to find its mistakes and the patches that it uses. */
export function makeBatchConfig(named: Filter, params: readonly string[], flags: BatchConfigFlags): BatchConfig {
  const files = new PatchFiles();
  const source = "chain" in named ? chainFilter(named.chain) : readPatch(named.file, flags, files);
  const patch = buildPatch(source, flags, { params: atomsOf(params), files, print() {}, report() {} });
  checkFilter(patch, source);
  patch.close();
  const { seed, timeout } = flags;
  const settings = { ...filterSettingsIn(flags), seed };
  asUsage(() => formatOptionsFor(settings));
  const filter = "chain" in named ? named : { file: source.file };
  const texts = ["chain" in named ? named.chain : "", ...files.texts.values()];
  const plugins = flags.plugin.map((file) => readFileSync(file, "latin1"));
  const values = Object.entries(atomsOf(params)).map(([name, value]) => `${name}=${showAtom(value)}`);
  return {
    digest: digestOf(version(), OUTPUT_REVISION, texts, values.sort(), settings, plugins),
    filter,
    patches: [...files.texts],
    params,
    folder: process.cwd(),
    path: searchPath(flags).map((folder) => resolve(folder)),
    ...settings,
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

export type PatchMaker = (options: Pick<SessionOptions, "print" | "report">) => Patch;

/** Parses the patches once, for any number of fresh copies of the filter. */
export function patchMaker(config: BatchConfig): PatchMaker {
  const { filter, folder, path, seed } = config;
  const files = new CarriedFiles(config);
  const source = "chain" in filter ? { ...chainFilter(filter.chain), folder } : files.read(filter.file);
  const shared = { params: atomsOf(config.params), files, hasPatch: files.has };
  return (options) => buildPatch(source, { path, seed, plugin: [] }, { ...shared, ...options });
}

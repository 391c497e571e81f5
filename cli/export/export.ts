// `gridpatch export`: a patch, and what it uses, as a folder of static files.
import { basename, extname, isAbsolute, join, posix } from "node:path";
import { FONT_FOLDER, READY_FOLDER } from "../../browser/manifest.ts";
import { classes } from "../../objects/index.ts";
import { PORTABLE_NAMES } from "../../objects/portable.ts";
import { dryRun } from "../../runtime/editing/dry-run.ts";
import { formatPlace } from "../../runtime/errors.ts";
import { host } from "../../runtime/host.ts";
import { readSource } from "../../runtime/language/source.ts";
import { textFor } from "../../runtime/language/spelling.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import { toUtf8 } from "../../runtime/text.ts";
import type { CommonFlags } from "../common-flags.ts";
import { complain, EXIT } from "../console.ts";
import { readPatch, searchPath, splitParams } from "../setup.ts";
import { misuse } from "../usage.ts";
import { type Asset, assetOf } from "./assets.ts";
import { writeSite } from "./site.ts";
import { type PatchUses, usesOf } from "./uses.ts";

interface ExportFlags extends CommonFlags {
  readonly output: string;
  readonly editor?: boolean;
}

/** The faces of the generic families, which an editor's user may ask for. */
const GENERIC_FONT = /dejavu-fonts-ttf.ttf.DejaVu(Sans|Serif|SansMono)(-(Bold)?(Oblique|Italic)?)?\.ttf$/;

const warn = (problem: string): void => complain(`gridpatch: warning: ${problem}`);

class Assets extends Map<string, Asset> {
  /** The names that would tell of this machine's folders, each with the one that it is published under. */
  readonly #renamed = new Map<string, string>();

  /** A text with its names as they are published. */
  published(text: string): string {
    const longestFirst = [...this.#renamed].sort(([a], [b]) => b.length - a.length);
    return longestFirst.reduce((changed, [name, published]) => changed.replaceAll(name, published), text);
  }

  /** Each file goes where the name that a patch has for it leads, from that patch. */
  addPatch(path: string, { file, inputs, patches }: PatchUses): void {
    const beside = (name: string): string => posix.resolve(posix.dirname(path), this.#renamed.get(name) ?? name);
    for (const [name, input] of inputs) {
      const leavesFolder = isAbsolute(name) || name.split(/[\\/]/).includes("..");
      if (leavesFolder && !this.#renamed.has(name))
        this.#renamed.set(name, `file${this.#renamed.size + 1}${extname(name)}`);
      this.set(beside(name), assetOf(input, warn));
    }
    for (const [name, used] of patches) this.addPatch(beside(name + extname(used.file)), used);
    this.set(path, { content: toUtf8(this.published(readSource(file))) });
  }

  addFiles(folder: string, files: readonly string[]): void {
    for (const file of files) this.set(`${folder}/${basename(file)}`, assetOf(file, warn));
  }
}

function addMain(
  assets: Assets,
  name: string,
  args: readonly string[],
  flags: ExportFlags,
): { main: string; params: Record<string, string> } {
  const { rest, params } = splitParams(args);
  if (rest.length > 0) misuse(`expected name=value, got ${rest[0]}`);
  const files = new PatchFiles();
  const source = readPatch(name, flags, files);
  const { tree, faults } = dryRun(source, { classes, path: searchPath(flags), params, files });
  if (faults.length > 0) throw faults[0];
  const unset = source.model.params.find((each) => each.initial === undefined && !Object.hasOwn(params, each.name));
  if (unset) misuse(`the param ${unset.name} needs a value; give it as ${unset.name}=VALUE`);
  const uses = usesOf(tree);
  for (const [{ site }, problem] of uses.problems) complain(`${formatPlace(site.place)}: warning: ${problem}`);
  const main = `/${basename(source.file)}`;
  assets.addPatch(main, uses.main);
  assets.addFiles(FONT_FOLDER, uses.fonts);
  const texts = Object.entries(params).map(([key, value]) => [key, assets.published(textFor(value))]);
  return { main, params: Object.fromEntries(texts) };
}

export function exportSite(name: string | undefined, args: readonly string[], flags: ExportFlags): number {
  if (name === undefined && !flags.editor) misuse("expected a patch, or --editor for a playground");
  const assets = new Assets();
  const patch = name === undefined ? { params: {} } : addMain(assets, name, args, flags);
  if (flags.editor) {
    const { readyPatches, list, fonts } = host.files;
    assets.addFiles(
      READY_FOLDER,
      list(readyPatches).map((each) => join(readyPatches, each)),
    );
    assets.addFiles(
      FONT_FOLDER,
      fonts().filter((file) => GENERIC_FONT.test(file)),
    );
  }
  const absent = classes.names().filter((each) => !PORTABLE_NAMES.has(each));
  writeSite(flags.output, {
    page: flags.editor ? "editor" : "piece",
    title: name === undefined ? "gridpatch" : basename(name, extname(name)),
    manifest: { ...patch, seed: flags.seed, isFast: flags.fast, absent },
    assets,
  });
  return EXIT.success;
}

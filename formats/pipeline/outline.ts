// What a command must know of a filter before it reads any file.
import { type Atom, atomOf, fail, LoadError, PatchError, setting, textOf } from "../../runtime/index.ts";
import type { BoxModel } from "../../runtime/language/model.ts";
import { atomFor } from "../../runtime/language/spelling.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Build } from "../../runtime/patch/build.ts";
import { NO_FILE } from "../../runtime/patch/filtering.ts";
import type { Instance, PatchNode } from "../../runtime/patch/instance.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import { labelOf } from "../../runtime/patch/problems.ts";
import { Session } from "../../runtime/patch/session.ts";
import type { MetadataChoice } from "../io/format.ts";
import { type DepthNeeds, depthNeedsOf } from "./depth.ts";
import { suffixFor } from "./output-names.ts";
import { paramsFor, type Recipe } from "./recipe.ts";

/** An outlet whose pictures are written. */
export interface WrittenOutlet {
  /** Its number among all the outlets. */
  readonly index: number;
  readonly name?: string;
  readonly format?: string;
  readonly quality?: number;
}

/** Plain data, which travels with a batch. */
export interface Outline {
  /** The first without a name, and then all those with one. */
  readonly outlets: readonly WrittenOutlet[];
  /** The names of its `[column]` boxes, in the order of the text. */
  readonly columns: readonly string[];
  readonly metadata?: MetadataChoice;
  readonly depthNeeds: DepthNeeds;
  /** Whether it is nothing but a cord from its inlet to its outlet. */
  readonly isBare: boolean;
  readonly usesIndex: boolean;
  readonly hasOutBox: boolean;
}

export interface Inspection {
  readonly outline: Outline;
  /** The paths to search for an input file. */
  placesFor(name: string): string[];
  /** Every path that a word of the filter could stand for. */
  namedPaths(): string[];
}

const STRICTEST_FIRST: readonly MetadataChoice[] = ["none", "public", "all"];
const QUALITY = setting.integer("", 85, { least: 1, most: 100 });

function readOutlet(box: BoxModel, { reading }: PatchNode, index: number): WrittenOutlet {
  const { args = [], commas = [] } = reading ?? {};
  if (box.text.includes("${file.")) fail("an outlet is the same for every file; [#out] can write to a path of its own");
  if (args.length > 1) fail("expected one name; put a comma before format or quality");
  const name = args.length > 0 ? textOf(args[0]) : undefined;
  if (name !== undefined && /^\.*$|[/\\\p{Cc}]/u.test(name)) fail("expected a name that one folder can have");
  let format: string | undefined;
  let quality: number | undefined;
  for (const [word, ...atoms] of commas) {
    if (word === "quality") quality = QUALITY.parse(word, atomOf(atoms));
    else if (word === "format" && atoms.length === 1) format = textOf(atoms[0]);
    else fail(`expected format NAME or quality N after a comma, got ${[word, ...atoms].map(textOf).join(" ")}`);
  }
  if (format !== undefined) suffixFor(format);
  return { index, name, format, quality };
}

function writtenOutlets({ members, source }: Instance): WrittenOutlet[] {
  const boxes = [...members].filter(([box]) => box.className === "outlet");
  // The word in an outlet of Pure Data is only a label.
  if (source.model.isLenient) return boxes.length > 0 ? [{ index: 0 }] : [];
  const outlets: WrittenOutlet[] = [];
  for (const [index, [box, node]] of boxes.entries())
    try {
      const outlet = readOutlet(box, node, index);
      const isTaken = outlets.some(({ name }) => name === outlet.name);
      if (outlet.name === undefined && !isTaken) outlets.unshift(outlet);
      else if (!isTaken) outlets.push(outlet);
      else if (outlet.name !== undefined) fail("another outlet has this name");
    } catch (error) {
      throw error instanceof PatchError ? new LoadError(box.place, `${labelOf(box)}: ${error.message}`) : error;
    }
  return outlets;
}

function columnOf({ settings, site }: ObjectBox): string {
  const name = String(settings.name);
  if (name !== "file" && name !== "frame") return name;
  throw new LoadError(site.place, `${labelOf(site)}: every table has a column ${name} already`);
}

function outlineOf(tree: Instance, { params = {} }: Recipe): Outline {
  const boxes = tree.leaves().filter((leaf) => leaf instanceof ObjectBox);
  const ofClass = (name: string): ObjectBox[] => boxes.filter(({ objectClass }) => objectClass.name === name);
  const choices = ofClass("metadata").map(({ settings }) => settings.keep);
  const models = tree.instances().map(({ source }) => source.model);
  const texts = [
    ...Object.values(params).map((value) => textOf(atomFor(value))),
    ...models.flatMap((model) => model.boxes.map(({ text }) => text)),
    ...models.flatMap((model) => model.params.map(({ value }) => value?.text ?? "")),
  ];
  const { boxes: written, cords, sends } = tree.source.model;
  return {
    outlets: writtenOutlets(tree),
    columns: [
      ...new Set(
        ofClass("column")
          .filter(({ site }) => !site.text.includes("${file."))
          .map(columnOf),
      ),
    ],
    metadata: STRICTEST_FIRST.find((choice) => choices.includes(choice)),
    depthNeeds: depthNeedsOf(tree),
    isBare: written.length === 2 && cords.length === 1 && sends.length === 0 && tree.outlets.length === 1,
    usesIndex: texts.some((text) => text.includes("file.index")),
    hasOutBox: ofClass("#out").length > 0,
  };
}

function wordsIn(tree: Instance): string[] {
  const atoms = tree
    .instances()
    .flatMap(({ members, sends }): (readonly Atom[] | undefined)[] => [
      ...[...members.values()].flatMap(({ reading }) => [reading?.args, reading?.commas]),
      ...sends.map(({ messages }) => messages),
    ]);
  return [...new Set(atoms.flat(Infinity as 1))].filter((atom) => typeof atom === "string");
}

/** Builds a filter without running it or opening anything. It throws if the filter does not load. */
export function inspect(recipe: Recipe): Inspection {
  const { source, classes, files = new PatchFiles() } = recipe;
  const session = new Session({ ...recipe, print() {}, report() {} });
  const build = new Build({ session, classes, files });
  const tree = build.root(source, paramsFor(recipe, NO_FILE));
  try {
    if (tree.inlets.length === 0) fail(`${source.file} is not a filter: it has no [inlet]`);
    const placesFor = (name: string): string[] => session.placesFor(name, source.folder);
    return { outline: outlineOf(tree, recipe), placesFor, namedPaths: () => wordsIn(tree).flatMap(placesFor) };
  } finally {
    build.discard();
  }
}

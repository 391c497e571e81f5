// What a patch uses, found without running it: its patches, the files that it reads, and the classes that need Node.

import { faceNamed, installedFontsUsed } from "../../formats/pictures/fonts/faces.ts";
import { layOut } from "../../formats/pictures/fonts/layout.ts";
import { PORTABLE_NAMES } from "../../objects/portable.ts";
import { host } from "../../runtime/host.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Instance, type PatchNode } from "../../runtime/patch/instance.ts";
import type { Inlet } from "../../runtime/patch/ports.ts";
import { type FileName, findFile } from "../../runtime/patch/resources.ts";
import { extname } from "../../runtime/paths.ts";

/** One patch file, and what its boxes name. */
export interface PatchUses {
  readonly file: string;
  /** The file that each name stands for. */
  readonly inputs: Map<string, string>;
  /** The patch that each class name stands for. */
  readonly patches: Map<string, PatchUses>;
}

export interface Uses {
  readonly main: PatchUses;
  readonly fonts: readonly string[];
  /** The boxes that will not work in a browser, and why. */
  readonly problems: readonly (readonly [ObjectBox, string])[];
}

/** The classes whose arguments name a file to read, and those whose messages name one to write. */
const READERS = ["#in", "#movie", "#sound"];
const WRITERS = ["#out", "#window"];
const OPENING_MESSAGES = ["open", "load", "read", "file", "font"];

const isFileName = (value: unknown): value is FileName =>
  typeof value === "object" && value !== null && "name" in value;

/** The words of the messages that a box is sent by the text, or that it sends as a message box. */
function messagesOf({ commas, reading, inlets }: PatchNode, instance: Instance): (readonly unknown[])[] {
  const sent = instance.sends.filter(({ inlet }) => inlets.includes(inlet));
  const phrases = reading?.phrases.map(({ words }) => words) ?? [];
  return [...[commas ?? [], sent].flat().flatMap(({ messages }) => messages), ...phrases];
}

function namesIn(box: ObjectBox, messages: readonly (readonly unknown[])[]): string[] {
  const words = [
    ...(READERS.includes(box.objectClass.name) ? box.args : []),
    ...Object.values(box.settings).flatMap((value) => (isFileName(value) ? value.name : [])),
    ...messages.flatMap(([selector, ...rest]) => (OPENING_MESSAGES.includes(String(selector)) ? rest : [])),
  ];
  return words.filter((word) => typeof word === "string");
}

/** Looks up the fonts of a `#text` as a run would, so that their files are known. */
function findFonts(box: ObjectBox, messages: readonly (readonly unknown[])[]): void {
  const { font, text } = box.settings as { font: FileName; text: string };
  const named = messages.flatMap(([selector, ...rest]) => (selector === "font" ? rest.join(" ") : []));
  for (const name of ["sans", font.name, ...named])
    orNothing(() => layOut(text, faceNamed(name, box.session.placesFor(name, box.enclosure.folder))));
}

export function usesOf(tree: Instance): Uses {
  const boxes = tree.leaves().filter((leaf) => leaf instanceof ObjectBox);
  const writing = new Set<Inlet>(boxes.flatMap((box) => (WRITERS.includes(box.objectClass.name) ? box.inlets : [])));
  const problems = boxes.flatMap((box): [ObjectBox, string][] =>
    PORTABLE_NAMES.has(box.objectClass.name)
      ? []
      : [[box, `${box.className} needs Node, and does nothing in a browser`]],
  );
  const usesOfFile = (file: string): PatchUses => ({ file, inputs: new Map(), patches: new Map() });

  const visit = (instance: Instance, uses: PatchUses): PatchUses => {
    for (const [{ className }, node] of instance.members) {
      const { unit } = node;
      if (unit instanceof Instance) {
        const { file } = unit.source;
        const inner = file === uses.file ? uses : (uses.patches.get(className) ?? usesOfFile(file));
        if (inner !== uses) uses.patches.set(className, inner);
        visit(unit, inner);
      }
      // What an earlier run has written under the name of an output is not to be published.
      const reached = className === "msg" ? (instance.cords.get(node.outlets[0]) ?? []) : node.inlets;
      if (!(unit instanceof ObjectBox) || reached.some((inlet) => writing.has(inlet))) continue;
      const messages = messagesOf(node, instance);
      if (unit.objectClass.name === "#text") findFonts(unit, messages);
      for (const name of namesIn(unit, messages)) {
        const path = findFile(unit, name);
        const kind = host.files.kindOf(path);
        if (kind === "file") uses.inputs.set(name, path);
        else if (kind === "folder") problems.push([unit, `the folder ${name} is not exported`]);
        else if (extname(name)) problems.push([unit, `there is no file ${name} to export`]);
      }
    }
    return uses;
  };

  const main = visit(tree, usesOfFile(tree.source.file));
  return { main, fonts: [...installedFontsUsed], problems };
}

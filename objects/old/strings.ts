// Lesser classes that make symbols, and take them apart.

import { type Atom, defineObject, fail, Grid, listFor, plural, setting, symbol } from "../../runtime/index.ts";
import { fromLatin1, toUtf8 } from "../../runtime/text.ts";
import { numberOf } from "../messages/arguments.ts";
import { formatted } from "../messages/printf.ts";

const FORMAT = setting.text("As for C's printf.", "").at(1);

function sprintf(format: string, atoms: readonly Atom[]): string {
  let used = 0;
  return formatted(format, (isNumber) => {
    const atom = atoms[used] ?? fail(`expected more than ${plural(atoms.length, "atom")} for the format ${format}`);
    used++;
    return isNumber ? numberOf(atom) : atom;
  });
}

const toSymbol = defineObject({
  name: "gf/sprintf",
  summary: "Formats a list as printf does, to a symbol.",
  example: { box: "gf/sprintf %s-%03d", send: "list a 7", gives: "symbol a-007" },
  settings: { format: FORMAT },
  args: ["format…"],
  create: ({ settings, outlets }) => ({ list: (atoms) => outlets[0].send(symbol(sprintf(settings.format, atoms))) }),
});

const toGrid = defineObject({
  name: "#sprintf",
  summary: "Formats a list as printf does, to a grid of UTF-8 bytes.",
  example: { box: "#sprintf %02d", send: "7", gives: "2 # 48 55" },
  settings: { format: FORMAT, type: setting.gridType("The type of the grid.").also("cast") },
  args: ["format…"],
  create: ({ settings, outlets }) => ({
    list(atoms) {
      const bytes = toUtf8(sprintf(settings.format, atoms));
      outlets[0].send(Grid.of([bytes.length], bytes, settings.type));
    },
  }),
});

const error = defineObject({
  name: "gf/error",
  summary: "Formats a list as printf does, and reports it as an error of the box that holds this patch.",
  example: { box: "gf/error %d is too large", gives: [] },
  settings: { format: FORMAT },
  args: ["format…"],
  outlets: 0,
  create: ({ settings, session, enclosure, site }) => ({
    list: (atoms) =>
      session.problems.add(enclosure.site ?? site, { severity: "error", message: sprintf(settings.format, atoms) }),
  }),
});

const SEPARATOR = setting.text("What stands between the parts.", " ").at(1);

const listToSymbol = defineObject({
  name: "gf/l2s",
  summary: "Joins a list into a symbol.",
  example: { box: "gf/l2s -", send: "list a 1 b", gives: "symbol a-1-b" },
  settings: { separator: SEPARATOR },
  args: ["separator"],
  create: ({ settings, outlets }) => ({
    list: (atoms) => outlets[0].send(symbol(atoms.map((atom) => sprintf("%s", [atom])).join(settings.separator))),
  }),
});

const symbolToList = defineObject({
  name: "gf/s2l",
  summary: "Cuts a symbol into a list of symbols.",
  example: { box: "gf/s2l -", send: "symbol a-1-b", gives: 'list a "1" b' },
  settings: { separator: SEPARATOR },
  args: ["separator"],
  create(box) {
    const listOf = listFor(box);
    const cut = (text: string, separator: string): string[] =>
      text === "" || separator === "" ? [...text] : text.split(separator);
    return { symbol: (text) => box.outlets[0].send(listOf(cut(text, box.settings.separator))) };
  },
});

const replace = defineObject({
  name: "gf/string_replace",
  summary: "Replaces each a in a symbol by b.",
  example: { box: "gf/string_replace .jpg .png", send: "symbol a.jpg", gives: "symbol a.png" },
  settings: { a: setting.text("What to find.", "").at(1), b: setting.text("What takes its place.", "").at(2) },
  args: ["a", "b"],
  create: ({ settings, outlets }) => ({
    symbol: (text) => outlets[0].send(symbol(settings.a === "" ? text : text.split(settings.a).join(settings.b))),
  }),
});

const length = defineObject({
  name: "gf/string_length",
  summary: "Gives the length of a symbol, in UTF-8 bytes.",
  example: { send: "symbol grid", gives: "4" },
  create: ({ outlets }) => ({ symbol: (text) => outlets[0].send(toUtf8(text).length) }),
});

const precedes = defineObject({
  name: "gf/string_<",
  summary: "Gives 1 if a symbol sorts before s by its UTF-8 bytes, and otherwise 0.",
  example: { box: "gf/string_< b", send: ["symbol a", "symbol b"], gives: ["1", "0"] },
  settings: { s: setting.text("The symbol to compare with.", "").at(1) },
  args: ["s"],
  create: ({ settings, outlets }) => ({
    symbol: (text) => outlets[0].send(Number(fromLatin1(toUtf8(text)) < fromLatin1(toUtf8(settings.s)))),
  }),
});

export const CLASSES = [toSymbol, toGrid, error, listToSymbol, symbolToList, replace, length, precedes];

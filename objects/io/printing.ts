import {
  type Atom,
  atomsOf,
  defineObject,
  fail,
  Grid,
  type GridType,
  isFloat,
  isList,
  isSelected,
  LIMITS,
  type Message,
  type Scalar,
  setting,
  showDims,
  showMessage,
  showNumber,
  textOf,
} from "../../runtime/index.ts";

/** The shortest decimal that reads back as the same float32. */
function shortest(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return Number(value.toPrecision(9));
}

const showValue = (value: Scalar, type: GridType): string =>
  showNumber(type === "float32" ? shortest(Number(value)) : value);

function jsonAtom(atom: Atom): string {
  if (isList(atom)) return `[${atom.map(jsonAtom)}]`;
  return JSON.stringify(
    typeof atom === "string" || (typeof atom === "number" && Number.isFinite(atom)) ? atom : showNumber(atom),
  );
}

function jsonFields(message: Message): string {
  if (!(message instanceof Grid))
    return `"message":${jsonAtom(isSelected(message) ? [message.selector, ...message.atoms] : ["float", message])}`;
  const { dims, type, size } = message;
  if (size > LIMITS.messageAtoms) fail(`${size} values are past the limit of ${LIMITS.messageAtoms} in a line of JSON`);
  const values = message.stored();
  const isPlain = !isFloat(type) && type !== "int64";
  const data = isPlain
    ? values.join()
    : Array.from<Scalar, string>(values, (value) => jsonAtom(type === "float32" ? shortest(Number(value)) : value));
  return `"dims":[${dims}],"type":"${type}","data":[${data}]`;
}

export const json = defineObject({
  name: "json",
  summary: "Writes each message as a line of JSON, for scripts to read.",
  details: 'int64 values are decimal strings, and "nan", "inf" and "-inf" stand for those floats.',
  example: { box: "json a", send: "1 b", gives: '> {"tag":"a","message":["list",1,"b"]}' },
  usage: "[tag]",
  args: "any",
  outlets: 0,
  create({ args, session }) {
    const tag = JSON.stringify(args.map(textOf).join(" "));
    return { anything: (message) => session.print(`{"tag":${tag},${jsonFields(message)}}`, "json") };
  },
});

const LONGEST_SHOWN_GRID = 64;

/** Numbers print with six digits, as in Pure Data, unless they are whole. */
const tidied = (atom: Atom): Atom =>
  isList(atom)
    ? atom.map(tidied)
    : typeof atom === "number" && !Number.isInteger(atom)
      ? Number(atom.toPrecision(6))
      : atom;

function brief(message: Message): string {
  if (message instanceof Grid && message.size > LONGEST_SHOWN_GRID)
    return `a grid of ${message.type}, dims ${showDims(message.dims)}`;
  return showMessage(
    isSelected(message)
      ? { ...message, atoms: message.atoms.map(tidied) }
      : { selector: "list", atoms: atomsOf(message).map(tidied) },
  );
}

export const print = defineObject({
  name: "print",
  summary: "Prints each message, after its name. With -n it prints no name.",
  example: { box: "print size", send: "240 320", gives: "> size: 240 320" },
  usage: "[name]",
  args: "any",
  outlets: 0,
  create({ args, session }) {
    const prefix = args[0] === "-n" ? "" : `${args.map(textOf).join(" ") || "print"}: `;
    return {
      anything: (message) => session.print(prefix + brief(message).replace(/^list (?=[bslfd]? ?#)/, ""), "text"),
    };
  },
});

export const gridPrint = defineObject({
  name: "#print",
  summary: "Prints a grid's dims and type, and its values in aligned rows.",
  example: { box: "#print m", send: "2 2 b # 1 20 3 4", gives: ["> m: Dim[2,2](uint8): ", ">  1 20", ">  3  4"] },
  settings: {
    name: setting.text("What each grid is labelled with.", ""),
    base: setting.integer("For integers.", 10, { least: 2, most: 36 }),
    trunc: setting.integer("The longest line, in characters.", 70, { least: 1 }),
    maxrows: setting.integer("The most rows.", 50, { least: 0 }),
  },
  args: ["name…"],
  outlets: 0,
  create: ({ settings, session }) => ({
    grid(grid) {
      const { name, base, trunc, maxrows } = settings;
      const { dims, type, size } = grid;
      const header = `${name && `${name}: `}Dim[${dims}]${type === "int32" ? "" : `(${type})`}: `;
      // A row holds everything under one index of the first dimension.
      const rowCount = dims.length < 2 ? 1 : size && dims[0];
      const rowLength = size / rowCount;
      const values = grid.stored();
      const rows = Array.from({ length: Math.min(rowCount, dims.length < 2 ? 1 : maxrows) }, (_, row) =>
        Array.from({ length: Math.min(rowLength, trunc) }, (_, i) => values[row * rowLength + i]).map((value) =>
          isFloat(type) ? showValue(value, type) : value.toString(base),
        ),
      );
      const width = rows.flat().reduce((most, text) => Math.max(most, text.length), 0);
      const separator = (i: number): string =>
        i === 0 ? "" : dims.length > 2 && i % dims[dims.length - 1] === 0 ? " | " : " ";
      const lines = rows.map((row) => {
        const text = row.map((value, i) => separator(i) + value.padStart(width)).join("");
        return text.length > trunc || row.length < rowLength ? `${text.slice(0, trunc)}…` : text;
      });
      if (rows.length < rowCount) lines.push(`… and ${rowCount - rows.length} more rows`);
      for (const line of dims.length < 2 ? [header + lines[0]] : [header, ...lines]) session.print(line, "text");
    },
  }),
});

export const display = defineObject({
  name: "display",
  summary: "Shows the latest message to whoever is watching the patch. A headless run shows nothing.",
  example: { send: "1 2", gives: [] },
  args: "any",
  outlets: 0,
  create: (box) => ({ anything: (message) => box.show(message) }),
});

import {
  type Atom,
  abridged,
  atomsOf,
  defineObject,
  fail,
  Grid,
  type GridType,
  isFloat,
  isList,
  isSelected,
  isWorded,
  LIMITS,
  type Message,
  type Scalar,
  setting,
  shortestFloat32,
  showDims,
  showNumber,
  textOf,
} from "../../runtime/index.ts";

const showValue = (value: Scalar, type: GridType): string =>
  showNumber(type === "float32" ? shortestFloat32(Number(value)) : value);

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
    : Array.from<Scalar, string>(values, (value) =>
        jsonAtom(type === "float32" ? shortestFloat32(Number(value)) : value),
      );
  return `"dims":[${dims}],"type":"${type}","data":[${data}]`;
}

const json = defineObject({
  name: "json",
  isInherited: false,
  summary: "Writes each message as a line of JSON, for scripts to read.",
  details: 'int64 values are decimal strings, and "nan", "inf" and "-inf" stand for those floats.',
  example: { box: "json a", send: "1 b", gives: '> {"tag":"a","message":["list",1,"b"]}' },
  usage: "[tag]",
  args: "any",
  isText: () => true,
  outlets: 0,
  create({ args, session }) {
    const tag = JSON.stringify(args.map(textOf).join(" "));
    return {
      anything: (message) => session.print(`{"tag":${tag},${jsonFields(message)}}`, "json"),
      keepsShortLists: true,
    };
  },
});

const MAX_SHOWN_GRID = 64;

/** A number as C's %g prints it, unless it is an exact integer. */
function printedNumber(value: Scalar): string {
  if (typeof value === "bigint" || Number.isSafeInteger(value) || !Number.isFinite(value)) return showNumber(value);
  const rounded = Number(value.toPrecision(6));
  const isPlain = Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6;
  return isPlain ? String(rounded) : rounded.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
}

/** An atom as Pure Data prints it. */
function printedAtom(atom: Atom): string {
  if (isList(atom)) return `(${atom.map(printedAtom).join(" ")})`;
  return typeof atom === "string" ? atom.replace(/[ ,;\\]|\$(?=\d)/g, "\\$&") : printedNumber(atom);
}

/** A message in a line, in which a large grid has only its type and dims. */
export function brief(message: Message): string {
  if (message instanceof Grid && message.size > MAX_SHOWN_GRID)
    return `a grid of ${message.type}, dims ${showDims(message.dims)}`;
  const atoms = atomsOf(message);
  const needsSelector =
    isSelected(message) && !isWorded(message) && (atoms.length === 0 || typeof atoms[0] === "string");
  return [...(needsSelector ? [message.selector] : []), ...atoms.map(printedAtom)].join(" ");
}

const print = defineObject({
  name: "print",
  aliases: ["gf/print"],
  summary: "Prints each message, after its name. With -n it prints no name.",
  example: { box: "print size", send: "240 320", gives: "> size: 240 320" },
  usage: "[name]",
  args: "any",
  isText: () => true,
  outlets: 0,
  create({ args, session }) {
    const prefix = args[0] === "-n" ? "" : `${args.map(textOf).join(" ") || "print"}: `;
    return {
      anything: (message) => session.print(prefix + brief(message).replace(/^list (?=[bslfd]? ?#)/, ""), "text"),
    };
  },
});

const gridPrint = defineObject({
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

const display = defineObject({
  name: "display",
  summary: "Shows the latest message to whoever is watching the patch. A headless run shows nothing.",
  example: { send: "1 2", gives: [] },
  args: "any",
  outlets: 0,
  create(box) {
    let latest: Message | undefined;
    let columns = 0;
    box.face = {
      look() {
        const text = latest === undefined ? "" : abridged(brief(latest), 400);
        columns = Math.max(columns, text.length);
        return { kind: "display", text, columns };
      },
    };
    return {
      anything(message) {
        latest = message;
        box.show(message);
      },
    };
  },
});

export const CLASSES = [json, print, gridPrint, display];

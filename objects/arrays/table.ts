// The box that holds an array, and the messages to its name.
import { type Atom, defineObject, fail, type Handlers, isNumeric, textOf } from "../../runtime/index.ts";
import { numberArguments, numberOf } from "../messages/arguments.ts";
import { FloatArray, register } from "./float-array.ts";
import { ArrayGraph } from "./graph.ts";

const DEFAULT_SIZE = 100;

const LOOKS = "xticks yticks xlabel ylabel style width color vis edit".split(" ");

/** What falls outside the array is left out. */
function write(array: FloatArray, [index, ...atoms]: readonly Atom[]): void {
  const start = Math.trunc(numberOf(index));
  const values = array.writable();
  for (const [i, atom] of atoms.entries()) values[start + i] = isNumeric(atom) ? Number(atom) : 0;
}

function normalize(array: FloatArray, peak: number): void {
  const values = array.writable();
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const factor = largest > 0 ? (peak > 0 ? peak : 1) / largest : 1;
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

/** One period of a sum of partials, over a power of two, with the three more points that `tabread4` needs. */
function sumPartials(array: FloatArray, atoms: readonly Atom[], partial: (k: number, phase: number) => number): void {
  const [points, ...weights] = atoms.map((atom) => numberOf(atom));
  if (weights.length === 0) fail("expected a number of points, and then the strength of each partial");
  const period = 2 ** Math.floor(Math.log2(points >= 1 ? points : 512));
  array.resize(period + 3);
  const values = array.writable();
  for (let i = 0; i < values.length; i++) {
    const phase = (2 * Math.PI * (i - 1)) / period;
    values[i] = weights.reduce((sum, weight, k) => sum + weight * partial(k, phase), 0);
  }
}

const table = defineObject({
  name: "table",
  aliases: ["graph_array"],
  summary: "A named array of float32, which all patches share. It starts as zeros.",
  details:
    "It takes its messages at its inlet, and at its name. The live view draws it, and a drag there writes to it. " +
    "An array in a graph of a .pd file is a graph_array.",
  example: {
    box: "table ramp 3",
    beside: "[msg ; ramp 1 10 20] <- bang\nread = [tabread ramp] -> [print]\nread <- 2",
    gives: "> print: 20",
  },
  usage: "name [size [width height]]",
  args: "any",
  messages: {
    "index value…": "Writes from that index on.",
    "const value": "Fills it.",
    "resize n": "Cuts it, or pads it with 0.",
    "normalize [peak]": "Scales the largest magnitude to the peak, 1 by default.",
    "sinesum n strength…": "Makes it n + 3 points of a sum of sines. cosinesum starts from the constant term.",
    "bounds x₁ top x₂ bottom": "Sets the values at the edges of its graph in the live view.",
  },
  outlets: 0,
  create(box) {
    const { args, session } = box;
    const [size, width, height] = numberArguments(args.slice(1), DEFAULT_SIZE, 0, 0);
    const array = new FloatArray(textOf(args[0] ?? ""), size >= 1 ? size : DEFAULT_SIZE);
    const graph = new ArrayGraph(array, width > 0 && height > 0 ? { width, height } : undefined);
    box.face = graph;
    box.onClose(register(session, array));
    box.onClose(session.receive(array.name, (message) => box.deliver(0, message)));
    const messages: Handlers["messages"] = {
      ...Object.fromEntries(LOOKS.map((selector) => [selector, () => {}])),
      const: ([value]) => array.writable().fill(numberOf(value)),
      resize: ([length]) => array.resize(numberOf(length)),
      normalize: ([peak]) => normalize(array, numberOf(peak)),
      sinesum: (atoms) => sumPartials(array, atoms, (k, phase) => Math.sin((k + 1) * phase)),
      cosinesum: (atoms) => sumPartials(array, atoms, (k, phase) => Math.cos(k * phase)),
      bounds: ([, top, , bottom]) => graph.setBounds(numberOf(top, 1), numberOf(bottom, -1)),
    };
    return { list: (atoms) => write(array, atoms), messages };
  },
});

export const CLASSES = [table];

import { CONTROL_PLACES } from "../../objects/messages/control-wiring.ts";
import type { ObjectClass } from "../../runtime/index.ts";
import { reword, type Vertex } from "./graph.ts";

/** The saved values that count even where a control sends nothing at load, each with its index and its default. */
const LASTING: Readonly<Record<string, readonly [index: number, initial: number]>> = {
  tgl: [13, 1],
  hradio: [14, 0],
  vradio: [14, 0],
};

/** How many of its first arguments say what a control can send. */
function rangeLength(name: string, args: Vertex["args"]): number {
  if (name === "bng" || name === "tgl") return 0;
  const { init, send } = CONTROL_PLACES[name];
  if (init !== undefined || name === "cnv") return send;
  return args[1] || args[2] ? 3 : 0;
}

/** Drops the fonts and colours that Pure Data saves with a control, unless a value that matters follows them. */
export function shortenControl(node: Vertex, { name }: ObjectClass): void {
  if (!Object.hasOwn(CONTROL_PLACES, name)) return;
  const { init, send, receive, label } = CONTROL_PLACES[name];
  const { args } = node;
  const initialises = init !== undefined && args[init] !== undefined && args[init] !== 0;
  const [index, initial] = LASTING[name] ?? [];
  if (initialises || (index !== undefined && (args[index] ?? initial) !== initial)) return;
  const named = [send, receive, label].filter((at) => !["empty", "-", undefined].includes(args[at] as string));
  const length = Math.max(rangeLength(name, args), ...named.map((at) => at + 1));
  reword(node, { args: args.slice(0, length) });
}

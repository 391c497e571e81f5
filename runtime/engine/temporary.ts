// Memory for a picture that one pass reads at computed positions, and nothing else reads. The same memory serves frame
// after frame, so it stays in the cache and costs V8 no collection. The node keeps its recipe, as a fused one does.
import type { Node } from "./node.ts";
import { allocateBytes, type Held, LANES, type Lane, type Storage, viewOf } from "./storage.ts";

const MAX_IDLE_BYTES = 64 * 2 ** 20;
const MAX_IDLE_BLOCKS = 8;

/** The oldest first. */
const idle: Uint8Array[] = [];

function release(block: Uint8Array): void {
  idle.push(block);
  while (idle.length > MAX_IDLE_BLOCKS || idle.reduce((sum, { length }) => sum + length, 0) > MAX_IDLE_BYTES)
    idle.shift();
}

export class Temporary {
  readonly #node: Node;
  readonly #recipe: Node["recipe"];
  #block: Uint8Array | undefined;

  constructor(node: Node) {
    this.#node = node;
    this.#recipe = node.recipe;
  }

  take(length: number, lane: Lane): Storage {
    const bytes = length * LANES[lane].bytes;
    const found = idle.findLastIndex((block) => block.length === bytes);
    this.#block = found < 0 ? allocateBytes(bytes) : idle.splice(found, 1)[0];
    return viewOf(lane, this.#block);
  }

  /** Makes the node read as a computed one, until `end`. */
  begin(held: Held): void {
    this.#node.held = held;
    this.#node.recipe = undefined;
    this.#node.isTemporary = true;
  }

  /** The node keeps its values if anything else has asked for them meanwhile, or if an interrupt skips this. */
  end(): void {
    const node = this.#node;
    if (!node.isTemporary || node.readers > 1) return;
    node.isTemporary = false;
    node.recipe = this.#recipe;
    node.held = undefined;
    if (this.#block) release(this.#block);
  }
}

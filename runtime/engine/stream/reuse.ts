// A node may be fused into one pass, as on its way to a window, and then be needed by itself, as by a store. That
// computes it twice. So the recipe is noted, and when it comes again that node is computed first.
import type { Node } from "../node.ts";
import type { Survey } from "./survey.ts";

/** For how many frames a note holds, since an edit may have made it needless. */
const LIFETIME = 600;
const MAX_NOTES = 128;

/** By the key of a survey. */
const notes = new Map<string, { readonly index: number; frames: number }>();

/** Marks the nodes of a recipe that has been streamed. */
export function markFused({ nodes, key }: Survey): void {
  for (let index = 0; index < nodes.length; index++) {
    // A node that is held temporarily keeps the mark of its own pass.
    if (nodes[index].held) continue;
    nodes[index].fusedIn = key;
    nodes[index].fusedAt = index;
  }
}

/** For a node that is about to be computed by itself. */
export function noteIfFused({ fusedIn, fusedAt }: Node): void {
  if (fusedIn === undefined) return;
  if (notes.size >= MAX_NOTES) notes.clear();
  notes.set(fusedIn, { index: fusedAt, frames: LIFETIME });
}

/** The node of a recipe that was needed by itself in an earlier frame. */
export function neededLater({ nodes, key }: Survey): Node | undefined {
  const note = notes.size > 0 ? notes.get(key) : undefined;
  if (note && --note.frames === 0) notes.delete(key);
  return note && nodes[note.index];
}

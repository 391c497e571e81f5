// Memory that serves frame after frame, so that it stays in the cache and costs V8 no collection. Nothing tells the
// engine that a frame is no longer wanted. So a frame whose memory is lent keeps its recipe, and goes back to being
// that recipe when the memory is called in. If it is wanted after all, it is computed again.
import type { Loan, Node, Recipe } from "./node.ts";
import { allocate, bytesOf, LANES, type Lane, type Storage, viewOf } from "./storage.ts";

/** Smaller frames cost the collector little. */
const MIN_LENT_BYTES = 2 ** 16;
const MAX_LENT_BYTES = 128 * 2 ** 20;
const MAX_IDLE_BYTES = 64 * 2 ** 20;
const MAX_IDLE_BLOCKS = 8;

/**
 * The recipe of a frame that is fed back names the frame before, and so on. Such a chain is cut, by a frame that owns
 * its memory, once computing it all again would take about a tenth of a second, in the units of a pass's work. It is
 * also cut at this length, or once the other grids that it keeps alive are this many times the frame's size.
 */
const MAX_WORK = 5e10;
const MAX_LINKS = 128;
const MAX_PINNED_FRAMES = 3;

/** Each has the oldest first. */
const idle: Uint8Array[] = [];
/** The frames that have a lender's memory, and its size. */
const borrowers = new Map<Node, number>();
let lentBytes = 0;
/** Of all the grids that any loan has kept alive. */
let allPinnedBytes = 0;

export function takeIdle(lane: Lane, length: number): Storage {
  const found = idle.findLastIndex((block) => block.length === length * LANES[lane].bytes);
  return found < 0 ? allocate(lane, length) : viewOf(lane, idle.splice(found, 1)[0]);
}

/** The loan for the first node of a survey, or for another that its pass computes. */
export function loanFor(node: Node, survey: readonly Node[], work: number, lender?: Lender): Loan {
  let links = 0;
  let earlierWork = 0;
  let pinnedBytes = 0;
  let pinnedBefore = allPinnedBytes;
  for (let i = 0; i < survey.length; i++) {
    const { held, loan, isPinned } = survey[i];
    if (!held) continue;
    if (loan) {
      links = Math.max(links, loan.links);
      earlierWork = Math.max(earlierWork, loan.work);
      pinnedBytes += loan.pinnedBytes;
      pinnedBefore = Math.min(pinnedBefore, loan.pinnedBefore);
    } else if (!isPinned) {
      pinnedBytes += held.values.byteLength;
      allPinnedBytes += held.values.byteLength;
    }
    survey[i].isPinned = true;
  }
  // The sum counts a chain once for each way that leads to it.
  pinnedBytes = Math.min(pinnedBytes, allPinnedBytes - pinnedBefore);
  return {
    recipe: node.recipe as Recipe,
    lender,
    links: links + 1,
    work: earlierWork + work,
    pinnedBytes,
    pinnedBefore,
  };
}

/** The node keeps its values for good. */
export function forgive(node: Node): void {
  lentBytes -= borrowers.get(node) ?? 0;
  borrowers.delete(node);
  node.loan = undefined;
}

export function callIn(node: Node): void {
  const { loan, held } = node;
  if (!loan || !held) return;
  forgive(node);
  node.recipe = loan.recipe;
  node.held = undefined;
  node.loan = loan.lender && loan;
  idle.push(bytesOf(held.values));
  while (idle.length > MAX_IDLE_BLOCKS || idle.reduce((sum, { length }) => sum + length, 0) > MAX_IDLE_BYTES)
    idle.shift();
}

/** Lends to the frames of one shape of recipe. Each may stay until the second after it is computed. */
export class Lender {
  #frames = 0;
  #isClosed = false;

  /** For when a frame that was called in is wanted: this patch keeps its frames for longer. */
  close(): void {
    this.#isClosed = true;
    this.#borrowers().forEach(forgive);
  }

  /** Memory for a frame that is computed from these nodes. */
  take(lane: Lane, length: number, survey: readonly Node[]): Storage {
    for (const node of this.#borrowers().slice(0, -1)) {
      if (survey.includes(node)) break;
      callIn(node);
    }
    return takeIdle(lane, length);
  }

  /** For a frame that is about to hold the values, and to lose its recipe. */
  lend(node: Node, { byteLength }: Storage, survey: readonly Node[], work: number): void {
    if (this.#isClosed || byteLength < MIN_LENT_BYTES || ++this.#frames < 2) return;
    const loan = loanFor(node, survey, work, this);
    if (loan.links > MAX_LINKS || loan.work > MAX_WORK || loan.pinnedBytes > MAX_PINNED_FRAMES * byteLength) return;
    node.loan = loan;
    borrowers.set(node, byteLength);
    lentBytes += byteLength;
    for (const oldest of borrowers.keys()) {
      if (lentBytes <= MAX_LENT_BYTES) break;
      forgive(oldest);
    }
  }

  #borrowers(): Node[] {
    return this.#frames < 2 ? [] : [...borrowers.keys()].filter((node) => node.loan?.lender === this);
  }
}

const MAX_NAMED = 128;
const named = new Map<string, Lender>();

/** For frames that have no plan, and so no shape. */
export function lenderNamed(name: string): Lender {
  const lender = named.get(name) ?? new Lender();
  if (named.size >= MAX_NAMED) named.clear();
  named.set(name, lender);
  return lender;
}

import { plural } from "../../errors.ts";
import type { BoxModel, PatchModel, Position } from "../model.ts";
import { damaged, type PdRecord } from "./records.ts";

interface Comment {
  readonly text: string;
  readonly position: Position;
  columns?: number;
}

/** A patch or a subpatch while its records are being read. */
export class Canvas {
  readonly opening: PdRecord;
  coords: PdRecord | undefined;
  /** By their numbers in the file, where comments and other things that take no cords have one too. */
  readonly #numbered: (BoxModel | undefined)[] = [];
  readonly #boxes: BoxModel[] = [];
  readonly #cords: PatchModel["cords"][number][] = [];
  readonly #comments: Comment[] = [];
  /** The comment that was added last, until a box follows it. */
  #latestComment: Comment | undefined;

  constructor(opening: PdRecord) {
    this.opening = opening;
  }

  /** Takes the next number, for no box, one, or several of which the first gets the cords. */
  add(...boxes: BoxModel[]): void {
    this.#numbered.push(boxes[0]);
    this.#boxes.push(...boxes);
    this.#latestComment = undefined;
  }

  addComment(text: string, position: Position): void {
    this.add();
    this.#latestComment = { text, position };
    this.#comments.push(this.#latestComment);
  }

  /** Only a comment's width is kept, as its lines wrap there. */
  setWidth(written: string | undefined): void {
    if (this.#latestComment && /^[1-9]\d{0,3}$/.test(written ?? "")) this.#latestComment.columns = Number(written);
  }

  connect(record: PdRecord, [source, outlet, target, inlet]: readonly number[]): void {
    const { place } = record;
    const count = this.#numbered.length;
    const [from, to] = [source, target].map((number) =>
      number < count
        ? this.#numbered[number]
        : damaged(
            record,
            `there is no box ${number} to connect; this canvas has ${plural(count, "item")}, counted from 0`,
          ),
    );
    if (from && to)
      this.#cords.push({ from: { box: from, index: outlet, place }, to: { box: to, index: inlet, place } });
  }

  model(): PatchModel {
    return {
      params: [],
      defs: new Map(),
      boxes: leftToRight("outlet", leftToRight("inlet", this.#boxes)),
      names: new Map(),
      cords: this.#cords,
      sends: [],
      comments: this.#comments,
      isLenient: true,
    };
  }
}

/** Sorts the ports of one kind among their own places in the list. Of two at the same x, the later comes first. */
function leftToRight(className: string, boxes: readonly BoxModel[]): BoxModel[] {
  const x = (box: BoxModel): number => box.position?.x ?? 0;
  const fromTheRight = boxes.filter((box) => box.className === className).sort((a, b) => x(b) - x(a));
  return boxes.map((box) => (box.className === className && fromTheRight.pop()) || box);
}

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
  /** By their numbers in the file, where comments and other things that take no cords have one too. */
  readonly #numbered: (BoxModel | undefined)[] = [];
  readonly #cords: PatchModel["cords"][number][] = [];
  readonly #comments: Comment[] = [];
  /** The comment that was added last, until a box follows it. */
  #latestComment: Comment | undefined;

  constructor(opening: PdRecord) {
    this.opening = opening;
  }

  add(box: BoxModel | undefined): void {
    this.#numbered.push(box);
    this.#latestComment = undefined;
  }

  addComment(text: string, position: Position): void {
    this.add(undefined);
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
    const boxes = this.#numbered.filter((box) => box !== undefined);
    return {
      params: [],
      defs: new Map(),
      boxes: leftToRight("outlet", leftToRight("inlet", boxes)),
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

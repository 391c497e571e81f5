// A patch as a filter: it is handed frames, and answers from its outlets.
import { describe, fail, Grid, type Message, type White } from "../../runtime/index.ts";
import type { FileParams, Pipeline } from "../../runtime/patch/filtering.ts";
import { Patch } from "../../runtime/patch/patch.ts";
import type { SessionOptions } from "../../runtime/patch/session.ts";
import { paramsFor, type Recipe } from "./recipe.ts";
import { RowBuilder } from "./rows.ts";

/** How much logical time a filter with a `delay` in it has to answer. */
const TIMEOUT_MS = 60_000;

export interface FilterOptions extends Pick<SessionOptions, "print" | "report"> {
  readonly file: FileParams;
  /** That of the pictures that it will be handed. */
  readonly white: White;
  /** The numbers of the outlets whose grids are wanted. */
  readonly outlets: readonly number[];
  readonly keepsRows?: boolean;
  warn(problem: string): void;
}

/** The grids of each wanted outlet. */
export type Answers = readonly (readonly Grid[])[];

function asGrid(answer: Message): Grid {
  return answer instanceof Grid ? answer : fail(`expected a grid from the filter's outlet, got ${describe(answer)}`);
}

export class Filter implements Pipeline {
  readonly rows = new RowBuilder();
  /** The reason of the first `[skip]` to have had a message. */
  skipped: string | undefined;
  readonly #recipe: Recipe;
  readonly #options: FilterOptions;
  readonly #patch: Patch;
  readonly #answers: Message[][];
  #hasAnswered = false;
  #hasFailed = false;

  /** Builds the patch and starts it. */
  constructor(recipe: Recipe, options: FilterOptions) {
    const { file, print, outlets } = options;
    this.#recipe = recipe;
    this.#options = options;
    const report: SessionOptions["report"] = (problem) => {
      // Once a file is skipped, what the rest of the patch makes of it does not matter.
      if (this.skipped !== undefined) return;
      this.#hasFailed ||= problem.severity !== "warning";
      options.report(problem);
    };
    const patch = new Patch(recipe.source, { ...recipe, params: paramsFor(recipe, file), file, print, report });
    this.#patch = patch;
    this.#answers = outlets.map(() => []);
    for (let outlet = 0; outlet < patch.outlets; outlet++)
      patch.listen(outlet, (message) => this.#hear(outlet, message));
    patch.session.pipeline = this;
    patch.session.bareWhite = options.white;
    patch.session.timeline.awaited = TIMEOUT_MS;
    patch.start();
    this.rows.keepAsConstants();
  }

  /** Whether a box has reported an error. */
  get hasFailed(): boolean {
    return this.#hasFailed;
  }

  get hasQuit(): boolean {
    return this.#patch.session.hasQuit;
  }

  record(column: string, message: Message): void {
    this.#hasAnswered = true;
    if (this.#options.keepsRows) this.rows.record(column, message);
  }

  skip(reason: string): void {
    this.skipped ??= reason;
  }

  /** Goes on to the next file of a folder that is read as frames. */
  setFile(file: FileParams): void {
    // An error that went untold for a skipped file must be told if it comes again.
    if (this.skipped !== undefined) this.#patch.session.problems.flush();
    this.skipped = undefined;
    this.#patch.setFile(file, paramsFor(this.#recipe, file));
  }

  /** `time` is in milliseconds. */
  answer(frame: Grid, time: number, white: White): Answers {
    const { session } = this.#patch;
    const { timeline } = session;
    session.bareWhite = white;
    timeline.jumpTo(time);
    this.#hasAnswered = false;
    this.#patch.send(0, frame);
    // Clocks do not tick between frames: they run only while the filter owes an answer.
    while (this.#owesAnswer() && (timeline.nextTime ?? Infinity) <= time + TIMEOUT_MS) timeline.step();
    return this.#takeAnswers();
  }

  /** What boxes such as `#stack` have kept for the end of the input. */
  end(): Answers {
    this.#patch.session.endInput();
    return this.#takeAnswers();
  }

  close(): void {
    this.#patch.close();
  }

  #owesAnswer(): boolean {
    if (this.skipped !== undefined) return false;
    return this.#answers.length > 0 ? this.#answers.some((messages) => messages.length === 0) : !this.#hasAnswered;
  }

  #takeAnswers(): Answers {
    const answers = this.#answers.map((messages) => messages.splice(0));
    return answers.map((messages) => (this.skipped === undefined ? messages.map(asGrid) : []));
  }

  #hear(outlet: number, message: Message): void {
    const { outlets, warn } = this.#options;
    this.#hasAnswered = true;
    if (outlets.includes(outlet)) this.#answers[outlets.indexOf(outlet)].push(message);
    else if (outlets.length > 0 && message instanceof Grid && message.dims.length === 3)
      warn(`the picture of outlet ${outlet} is not written; give that outlet a name, as in [outlet small]`);
  }
}

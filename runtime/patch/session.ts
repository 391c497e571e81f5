import type { Grid, White } from "../grid/grid.ts";
import { host } from "../host.ts";
import { LIMITS } from "../limits.ts";
import { exists, isAbsolute, join } from "../paths.ts";
import { Random } from "../random.ts";
import { Timeline } from "./clocks.ts";
import { type FileParams, NO_FILE, type Pipeline } from "./filtering.ts";
import type { Message } from "./message.ts";
import { explain, type Origin, type Problem, ProblemLog } from "./problems.ts";

export interface SessionOptions {
  /** @internal Whether there is a patch file at a path, for patches that do not come from the disk. */
  readonly hasPatch?: (path: string) => boolean;
  /** @internal The file that the patch is a filter for. */
  readonly file?: FileParams;
  /** More folders for patches and input files. */
  readonly path?: readonly string[];
  /** The seed of the random numbers. Without one, each run draws different ones. */
  readonly seed?: number;
  /** Takes each line of `print`, `#print` and `json`. */
  readonly print: (line: string, kind: "text" | "json") => void;
  readonly report: (problem: Problem) => void;
  /** Takes what `display` and `#peephole` have to show. */
  readonly show?: (origin: Origin, message: Message) => void;
}

/** Unwinds a whole cascade of messages, where an error ends just one. */
export class Abort {
  /** The box at which the cascade got too deep, or none after `quit`. */
  readonly origin: Origin | undefined;

  constructor(origin?: Origin) {
    this.origin = origin;
  }
}

export type Receiver = (message: Message) => void;

/** What all the boxes of a running patch share, however deeply they are nested. */
export class Session {
  readonly timeline = new Timeline();
  readonly random: Random;
  readonly problems: ProblemLog;
  readonly print: SessionOptions["print"];
  readonly show: SessionOptions["show"];
  readonly path: string[];
  /** How many boxes of each unknown class stand in a lenient patch. */
  readonly unknownClasses = new Map<string, number>();
  /** The numbers of `[value name]`. */
  readonly values = new Map<string, number>();
  /** The stack of grids being sent, each with the actions to run once all its cords have had it. */
  readonly deliveries: { readonly grid: Grid; readonly afterwards: (() => void)[] }[] = [];
  /** One object for the whole run, which `Patch.setFile` changes. */
  readonly file: FileParams;
  pipeline: Pipeline | undefined;
  /** How many inlets are handling a message just now. */
  depth = 0;
  /** The white of a grid that carries none. In a filter it is that of the picture that was handed in. */
  bareWhite: White = 255;
  hasQuit = false;
  /** Whether the patch can be edited as it runs. */
  isLive = false;
  /** The box to blame if the work under way never ends: the innermost loop, or else what set the cascade off. */
  suspect: Origin | undefined;
  /** Whether boxes are being opened for an edit, which any error of theirs refuses. */
  isEditing = false;
  /** Whether a box is being given what follows its commas, when nothing that it sends can arrive. */
  isBeforeCords = false;
  /** How many sockets and the like keep the run going. */
  holds = 0;
  // The run loop sets the next five.
  /** Whether logical time is keeping to the wall clock. */
  isRealTime = false;
  /** Ends the loop's sleep, so that it sees new clocks and released holds. */
  wake: () => void = () => {};
  /** Brings logical time up to the wall clock. */
  catchUp: () => void = () => {};
  /** Resets the wall-clock origin after an interrupt, so that clocks do not fire in a burst. */
  slip: () => void = () => {};
  /** How many milliseconds logical time is behind the wall clock. It is 0 in a run that goes flat out. */
  lateness: () => number = () => 0;
  /** Wraps each cascade that comes from outside, so that a live session can interrupt it with Ctrl-C. */
  guard: (work: () => void) => void = (work) => work();
  readonly #receivers = new Map<string, readonly Receiver[]>();
  readonly #awaitingEnd = new Map<() => void, Origin>();
  readonly #hasPatch: (path: string) => boolean;
  #instances = 0;

  constructor(options: SessionOptions) {
    const { path = [], seed = Math.random() * 2 ** 32, print, report, show, hasPatch = exists } = options;
    this.#hasPatch = hasPatch;
    this.random = new Random(seed);
    this.problems = new ProblemLog(report);
    this.print = print;
    this.show = show;
    this.path = [...path];
    this.file = { ...(options.file ?? NO_FILE) };
    this.receive("pd", (message) => {
      if (typeof message === "object" && "selector" in message && message.selector === "quit") this.quit();
    });
  }

  /** Gives the `$0` for a new instance of a patch. */
  nextInstance(): number {
    return 1000 + ++this.#instances;
  }

  /** Runs an action that no message caused: a clock, a send, an event. Its errors are the origin's. */
  cascade(origin: Origin, action: () => void): void {
    if (this.hasQuit) return;
    const depth = this.depth;
    if (depth === 0) this.suspect = origin;
    try {
      action();
    } catch (error) {
      if (error instanceof Abort && depth > 0) throw error;
      if (!(error instanceof Abort)) this.problems.add(origin, explain(error));
      else if (error.origin) {
        const message = `messages went past the limit of ${LIMITS.messageDepth} deep, so this cascade is dropped; is there a loop with no end?`;
        this.problems.add(error.origin, { severity: "error", message });
      }
    } finally {
      this.depth = depth;
    }
  }

  /** Runs the loop of a box, which is the suspect meanwhile. */
  loop(origin: Origin, turns: () => void): void {
    const outer = this.suspect;
    this.suspect = origin;
    turns();
    this.suspect = outer;
  }

  /** Runs a cascade for an outside event, such as a packet or a key, at the present time. */
  react(origin: Origin, action: () => void): void {
    if (this.depth === 0) this.catchUp();
    this.guard(() => this.cascade(origin, action));
    this.wake();
  }

  /** Resets the state of an interrupted cascade, since V8 runs no `finally` when it terminates a script. */
  recover(): void {
    this.depth = 0;
    this.isBeforeCords = false;
    this.deliveries.length = 0;
    this.slip();
  }

  quit(): never {
    this.hasQuit = true;
    throw new Abort();
  }

  /** Keeps the run going until the function that it returns is called. */
  hold(): () => void {
    let isHeld = true;
    this.holds++;
    return () => {
      if (isHeld) this.holds--;
      isHeld = false;
      this.wake();
    };
  }

  /**
   * Runs an action once, after the last frame of a filter's input, unless the function that it returns is called. A
   * box asks whenever it takes a frame in, so those upstream have asked first, and are the first to let go.
   */
  atEndOfInput(origin: Origin, action: () => void): () => void {
    this.#awaitingEnd.set(action, origin);
    return () => this.#awaitingEnd.delete(action);
  }

  endInput(): void {
    const done = new Set<() => void>();
    for (const [action, origin] of this.#awaitingEnd) {
      this.#awaitingEnd.delete(action);
      // A box that is fed its own result asks again, and would never finish.
      if (done.has(action)) continue;
      done.add(action);
      this.react(origin, action);
    }
  }

  /** Listens to a name until the function that it returns is called. As in Pure Data, the newest receiver is first. */
  receive(name: string, receiver: Receiver): () => void {
    this.#receivers.set(name, [receiver, ...(this.#receivers.get(name) ?? [])]);
    return () => this.#receivers.set(name, this.#receivers.get(name)?.filter((each) => each !== receiver) ?? []);
  }

  /** Returns whether anything listens to the name. */
  send(name: string, message: Message): boolean {
    const receivers = this.#receivers.get(name) ?? [];
    for (const receiver of receivers) receiver(message);
    return receivers.length > 0;
  }

  addToPath(folder: string): void {
    if (this.path.includes(folder)) return;
    // The ready patches stay last, so that a new one never hides a file of the user's.
    const ready = this.path.indexOf(host.files.readyPatches);
    this.path.splice(ready < 0 ? this.path.length : ready, 0, folder);
  }

  /** Where an input file may be: in the current folder, beside the patch, or on the path. */
  placesFor(name: string, folder: string): string[] {
    return isAbsolute(name) ? [name] : [name, ...[folder, ...this.path].map((each) => join(each, name))];
  }

  /** Finds a patch that is used as a box: beside the one that uses it, or on the path. */
  findPatch(names: readonly string[], folder: string): string | undefined {
    return [folder, ...this.path]
      .flatMap((each) => names.map((name) => join(each, name)))
      .find((place) => this.#hasPatch(place));
  }
}

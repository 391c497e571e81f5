// `#in flow`: a bang is answered when the next grain has come, and the patch goes on meanwhile.
import { type Atom, causeOf, fail, type Grid } from "../../../runtime/index.ts";
import type { Owner, Reader } from "../../io/format.ts";
import type { FlowGrain } from "../flows/cursor.ts";
import { FlowReader } from "../flows/reader.ts";
import { domainAndId, incoming } from "./flow-grids.ts";
import { sendTimestamp } from "./gsf-in.ts";
import type { FlowOptions } from "./settings.ts";

/** In milliseconds: how soon the end of a flow is noticed, and how long a missing one goes without a warning. */
const MAX_WAIT = 50;
const TIMEOUT_MS = 3000;

export class FlowFrames implements Reader {
  position = 0;
  keepsType = true;
  /** A flow that has ended goes on when another writer creates it. */
  readonly canRewind = true;
  readonly #name: string;
  readonly #reader: FlowReader;
  readonly #options: FlowOptions;
  readonly #owner: Owner;
  #requests = 0;
  #isServing = false;
  #isClosed = false;
  /** What `read` gives during an answer. */
  #arrived: (() => Grid) | undefined;
  /** The index of the grain that was last sent to the patch, and how many of its rows were. */
  #last: { index: number; rows: number; committedSize: number; isComplete: boolean } | undefined;

  constructor(args: readonly Atom[], options: FlowOptions, owner: Owner) {
    const [domain, id] = domainAndId(args);
    this.#name = `${id} in ${domain}`;
    this.#reader = new FlowReader(domain, id, { wait: true });
    this.#options = options;
    this.#owner = owner;
  }

  whenReady(answer: () => void): void {
    this.#requests++;
    if (this.#isServing) return;
    this.#isServing = true;
    const release = this.#owner.hold();
    void this.#serve(answer).finally(release);
  }

  read(): Grid | undefined {
    return this.#arrived?.();
  }

  seek(frame: number): void {
    this.position = frame === 0 ? 0 : fail(`cannot seek in the flow ${this.#name}, which is live`);
  }

  close(): void {
    this.#isClosed = true;
    this.#requests = 0;
    this.#reader.close();
  }

  async #serve(answer: () => void): Promise<void> {
    let warnsAt = performance.now() + TIMEOUT_MS;
    try {
      while (this.#requests > 0) {
        const size = this.#options.partial ? undefined : Infinity;
        const result = await this.#reader.nextAsync({ timeout: MAX_WAIT, size });
        if (this.#isClosed) return;
        if (result.status === "OK" && !result.isInvalid) this.#deliver(result, answer);
        else if (result.status === "FLOW_INVALID" && this.#last) {
          this.#last = undefined;
          this.#arrived = undefined;
          this.#requests = 0;
          this.#owner.react(answer);
        } else if (!this.#reader.definition && performance.now() > warnsAt) {
          warnsAt = Infinity;
          this.#owner.warn(`there is no flow ${this.#name} yet; waiting for its writer`);
        }
        // A writer that is always ahead must not keep clocks and signals waiting.
        await new Promise(setImmediate);
      }
    } catch (error) {
      this.#requests = 0;
      this.#owner.react(() => fail(causeOf(error)));
    } finally {
      this.#isServing = false;
    }
  }

  /** Answers with the rows that are new, if there are any. A request is met when its grain is complete. */
  #deliver(grain: FlowGrain, answer: () => void): void {
    const { index, committedSize, isComplete, timestamp, data } = grain;
    const { rows, rowBytes, isPicture, grid } = incoming(grain, this.#reader.definition, this.#options);
    const last = this.#last;
    const goesOn = last?.index === index && !last.isComplete && last.committedSize < committedSize;
    const from = goesOn && this.#options.partial ? last.rows : 0;
    const to = isComplete ? rows : Math.min(rows, Math.floor(committedSize / rowBytes));
    // The number jumps where grains were missed.
    if (last && !goesOn) this.position += Math.max(1, index - last.index);
    this.#last = { index, rows: to, committedSize, isComplete };
    if (isComplete) this.#requests--;
    if (to === from && (from > 0 || !isComplete)) return;
    this.keepsType = !isPicture;
    this.#arrived = () => {
      const band = grid(to - from, data.subarray(from * rowBytes, to * rowBytes));
      if (from === 0) sendTimestamp(this.#owner, timestamp);
      if (this.#options.partial) this.#owner.emit({ selector: "rows", atoms: [from, to] });
      return band;
    };
    this.#owner.react(answer);
  }
}

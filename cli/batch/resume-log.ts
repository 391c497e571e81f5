// The record of what each output and each row was made from. A line is added as each file is finished.
import { existsSync, mkdirSync, openSync } from "node:fs";
import { dirname, join } from "node:path";
import { openOutput } from "../../formats/io/output.ts";
import { attempt, fail } from "../../runtime/index.ts";
import { LineFile } from "../line-file.ts";
import { CompactMap } from "./compact-map.ts";
import type { Outcome, Product } from "./job.ts";

export const RESUME_LOG = ".gridpatch-batch";
const VERSION = 1;

export interface Entry extends Product, Pick<Outcome, "json"> {
  /** The `key` of its task. */
  readonly name: string;
  /** An absolute path. */
  readonly input: string;
  readonly inputStamp: string;
  /** What its `${file.path}` and `${file.index}` came from. */
  readonly position?: string;
  /** The digest of the batch's configuration. */
  readonly recipe: string;
}

type Line = Entry | { readonly version: number };

export class ResumeLog {
  readonly path: string;
  /** What earlier runs wrote. Of the entries for one name the last counts. */
  readonly #past: LineFile<Line> | undefined;
  readonly #places = new CompactMap();
  #needsRewriting = true;
  #present: LineFile<Line> | undefined;

  /** Writes nothing until `open`. */
  constructor(folder: string, name = RESUME_LOG) {
    this.path = join(folder, name);
    if (!existsSync(this.path)) return;
    this.#past = attempt(`cannot read ${this.path}`, () => new LineFile<Line>(openSync(this.path, "r")));
    let lines = 0;
    let isDamaged = false;
    for (const [line, place] of this.#past.records()) {
      lines++;
      if (isEntry(line)) this.#places.set(line.name, place);
      else if (!line || place > 0) isDamaged = true;
      else if (line.version !== VERSION)
        fail(`${this.path} was written by a later gridpatch; use that, or remove the file`);
    }
    this.#needsRewriting = isDamaged || lines === 0 || lines > 2 * this.#places.size;
  }

  /** Whether a batch has been written to the folder before. */
  get hasPast(): boolean {
    return this.#past !== undefined;
  }

  find(name: string): Entry | undefined {
    const place = this.#places.get(name);
    const entry = place === undefined ? undefined : (this.#past?.at(place) as Entry & { readonly stamp?: string });
    // An entry may have the `stamp` of a single output in place of `stamps`.
    return entry?.stamp === undefined ? entry : { ...entry, stamps: [entry.stamp] };
  }

  open(): void {
    attempt(`cannot write ${this.path}`, () => {
      mkdirSync(dirname(this.path), { recursive: true });
      if (this.#needsRewriting) this.#rewrite();
      this.#present = new LineFile(openSync(this.path, "a"));
    });
  }

  add(entry: Entry): void {
    attempt(`cannot write ${this.path}`, () => this.#present?.add(entry));
  }

  /** Drops what is damaged or superseded. The old file stays open, so places in it stay good. */
  #rewrite(): void {
    const output = openOutput(this.path);
    const write = (line: Line): void => output.write([Buffer.from(`${JSON.stringify(line)}\n`)]);
    write({ version: VERSION });
    for (const [line, place] of this.#past?.records() ?? [])
      if (isEntry(line) && this.#places.get(line.name) === place) write(line);
    output.commit();
  }
}

const isEntry = (line: Line | undefined): line is Entry => typeof line === "object" && "name" in line;

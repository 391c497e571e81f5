// What the patches in a process of the pool may open, and the record of what each has.
import { mkdirSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { access } from "../../../formats/io/access.ts";
import { readSome, writeAll } from "../../../formats/io/descriptors.ts";
import { isStandardInput } from "../../../formats/io/input.ts";
import { isStandardOutput } from "../../../formats/io/output.ts";
import { reserveResult } from "../../../formats/io/overwrite.ts";
import type { Guard } from "../../../formats/pipeline/sink.ts";
import { attempt, fail } from "../../../runtime/index.ts";
import { belongsTo, type Job, type Stamped, stampOf } from "../job.ts";
import { canonical, isWithin, realPath } from "../paths.ts";
import { CLAIMS_DESCRIPTOR, type ClaimRequest } from "./messages.ts";

/** That of the job whose patch is running. */
let current: FileUse | undefined;

function checkConfined(path: string, roots: readonly string[]): void {
  const real = attempt(`cannot open ${path}`, () => realPath(path));
  if (!roots.some((root) => isWithin(real, root))) fail(`${path} is outside the worker's --root, ${roots.join(", ")}`);
  const status = statSync(real, { throwIfNoEntry: false });
  if (status && !status.isFile() && !status.isDirectory()) fail(`a worker opens no device or pipe, such as ${path}`);
}

export function guardAccess(roots: readonly string[] | undefined): void {
  const parent = process.ppid;
  access.checkFile = (path) => {
    // An output that nobody is left to record would only be made again.
    if (process.ppid !== parent) process.exit();
    if (isStandardInput(path) || isStandardOutput(path)) fail("a patch in a batch has no standard input or output");
    if (roots) checkConfined(path, roots);
    current?.noteOpening(resolve(path));
  };
  access.checkWriting = (path) => current?.claim(resolve(path));
  if (roots) access.checkDevice = ({ name }) => fail(`a worker opens no socket, window or device, such as ${name}`);
}

/** A patch cannot wait for a message, so this blocks on a pipe of its own until the parent has answered. */
function askParent(request: ClaimRequest): string | null {
  writeAll(CLAIMS_DESCRIPTOR, Buffer.from(`${JSON.stringify(request)}\n`));
  const piece = Buffer.allocUnsafe(4096);
  let reply = Buffer.alloc(0);
  while (reply.at(-1) !== "\n".charCodeAt(0)) {
    const count = readSome(CLAIMS_DESCRIPTOR, piece, null);
    if (count === 0) process.exit();
    reply = Buffer.concat([reply, piece.subarray(0, count)]);
  }
  return JSON.parse(reply.toString());
}

/** The files that one job opens, beside its input and its outputs. */
export class FileUse {
  readonly #id: number;
  readonly #job: Job;
  readonly #opened = new Map<string, string>();
  readonly #made = new Set<string>();

  constructor(id: number, job: Job) {
    this.#id = id;
    this.#job = job;
  }

  /** Those that it left as they were. */
  get uses(): Stamped[] {
    return [...this.#opened].filter(([path, stamp]) => !this.#made.has(path) && stampOf(path) === stamp);
  }

  get made(): Stamped[] {
    return Array.from(this.#made, (path) => [path, stampOf(path)]);
  }

  /** Two jobs take turns in one process, so each is current only for a step at a time. */
  readonly guard: Guard = (work) => {
    const releases = this.#job.outputs.map((output) => reserveResult(output, this.#job.input));
    current = this;
    try {
      return work();
    } finally {
      current = undefined;
      for (const release of releases) release();
    }
  };

  noteOpening(path: string): void {
    const { input, outputs } = this.#job;
    if (path !== input && !outputs.includes(path) && !this.#opened.has(path)) this.#opened.set(path, stampOf(path));
  }

  claim(path: string): void {
    if (this.#made.has(path) || this.#job.outputs.includes(path)) return;
    const owner = askParent({ id: this.#id, path: canonical(path) });
    if (owner !== null) fail(belongsTo(owner), "OVERWRITE");
    this.#made.add(path);
    // `${file.path}` has the folders of the input in it.
    mkdirSync(dirname(path), { recursive: true });
  }
}

// Writes GSF: progressively, or all at once.
import { checkObject, refuse } from "../../../runtime/arguments.ts";
import { alternatives, attempt, fail } from "../../../runtime/index.ts";
import { isStandardOutput } from "../../io/output.ts";
import type { Grain } from "../kinds.ts";
import { bytesBeforeData } from "./grain-header.ts";
import { type GsfHead, type GsfHeadInit, type GsfSegmentInit, headBytes, headOf } from "./head.ts";
import { type GsfTarget, openSink, type Sink, type SinkOptions } from "./sink.ts";

const TERMINATOR = "grai\0\0\0\0";

export function writingTo<T>(target: GsfTarget, action: () => T): T {
  const name = typeof target !== "string" ? "GSF" : isStandardOutput(target) ? "to standard output" : target;
  return attempt(`cannot write ${name}`, action);
}

interface WriterSetup extends SinkOptions {
  /** The number of grains in each segment, if that is known ahead. */
  readonly counts?: readonly number[];
}

/**
 * Writes the head at once, with counts of −1, and grains as they come. `close` fills in the counts if the target
 * can seek. A file at a path appears on `close`, whole.
 */
export class GsfWriter {
  readonly head: GsfHead;
  readonly #target: GsfTarget;
  readonly #counts: Map<number, number>;
  #sink: Sink | undefined;
  #isBetweenGrains = true;

  constructor(target: GsfTarget, head?: GsfHeadInit);
  /** @internal */
  constructor(target: GsfTarget, head: GsfHeadInit, setup: WriterSetup);
  constructor(target: GsfTarget, head: GsfHeadInit = {}, { counts, ...options }: WriterSetup = {}) {
    this.head = headOf(head);
    this.#target = target;
    this.#counts = new Map(this.head.segments.map(({ localId }) => [localId, 0]));
    const promised = new Map(this.head.segments.map(({ localId }, i) => [localId, counts?.[i]]));
    const start = headBytes(this.head, (localId) => promised.get(localId) ?? -1);
    this.#sink = writingTo(target, () => openSink(target, options));
    this.#using((sink) => sink.write([start]));
  }

  /** Adds a grain to a segment, by default the first. One that is refused leaves the file as it was. */
  write(grain: Grain, localId = this.head.segments[0]?.localId): void {
    const count =
      this.#counts.get(localId) ??
      fail(`there is no segment ${localId}; the head declares ${alternatives([...this.#counts.keys()]) || "none"}`);
    const pieces = [bytesBeforeData(grain, localId, this.head.version), grain.data];
    this.#isBetweenGrains = false;
    this.#using((sink) => sink.write(pieces));
    this.#counts.set(localId, count + 1);
    this.#isBetweenGrains = true;
  }

  close(): void {
    if (!this.#sink) return;
    this.#using((sink) => {
      // Where Ctrl-C has stopped a grain halfway, the file ends after the one before, with its counts unknown.
      if (this.#isBetweenGrains) {
        sink.write([Buffer.from(TERMINATOR)]);
        sink.rewriteStart(headBytes(this.head, (localId) => this.#counts.get(localId) ?? 0));
      }
      sink.commit();
    });
    this.#sink = undefined;
  }

  /** Closes, and leaves a file at a path as it was before. */
  discard(): void {
    this.#sink?.discard();
    this.#sink = undefined;
  }

  #using(action: (sink: Sink) => void): void {
    try {
      writingTo(this.#target, () => action(this.#sink ?? fail("it is closed")));
    } catch (error) {
      this.discard();
      throw error;
    }
  }
}

type FilledSegment = GsfSegmentInit & { readonly grains: readonly Grain[] };

/** Grains, which get a segment for each flow id; or a head whose segments have grains, as `loadGsf` gives it. */
export type GsfContent = Iterable<Grain> | (Omit<GsfHeadInit, "segments"> & { segments: readonly FilledSegment[] });

function segmentsFor(grains: Iterable<Grain>): readonly FilledSegment[] {
  const byFlow = new Map<string, { grains: Grain[] }>();
  for (const grain of grains) {
    checkObject("a grain", grain);
    if (!byFlow.has(grain.flowId)) byFlow.set(grain.flowId, { grains: [] });
    byFlow.get(grain.flowId)?.grains.push(grain);
  }
  return [...byFlow.values()];
}

/** Writes true counts, and one whole segment after another. */
export function saveGsf(target: GsfTarget, content: GsfContent, changes: Omit<GsfHeadInit, "segments"> = {}): void {
  if (typeof content !== "object" || content === null)
    refuse("a list of grains, or a head with segments", "content", content);
  const file = { ...(Symbol.iterator in content ? { segments: segmentsFor(content) } : content), ...changes };
  if (!Array.isArray(file.segments) || !file.segments.every((segment) => Array.isArray(segment?.grains)))
    fail("expected a list of grains, or segments that each have one");
  const writer = new GsfWriter(target, file, { counts: file.segments.map(({ grains }) => grains.length) });
  try {
    for (const [i, { grains }] of file.segments.entries())
      for (const grain of grains) writer.write(grain, writer.head.segments[i].localId);
    writer.close();
  } finally {
    writer.discard();
  }
}

/** The bytes that `saveGsf` would write. */
export function dumpGsf(content: GsfContent, changes?: Omit<GsfHeadInit, "segments">): Buffer {
  const pieces: Uint8Array[] = [];
  saveGsf({ write: (piece) => pieces.push(piece) }, content, changes);
  return Buffer.concat(pieces);
}

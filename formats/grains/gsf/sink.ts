// Where a writer's bytes go, and whether it can go back to its start.
import { fstatSync, ftruncateSync, writeSync } from "node:fs";
import { zlib } from "../../../native/require.ts";
import { fail } from "../../../runtime/index.ts";
import { writeAll } from "../../io/descriptors.ts";
import { isGzipName } from "../../io/names.ts";
import { type Output, openOutput } from "../../io/output.ts";
import { shown } from "../checks.ts";

/** A path, `-` for standard output, an open descriptor, or a stream. Only a path is closed at the end. */
export type GsfTarget = string | number | { write(bytes: Uint8Array): unknown };

export interface Sink extends Omit<Output, "descriptor" | "abandon"> {
  /** Replaces the first bytes that were written, if that can be done. */
  rewriteStart(bytes: Uint8Array): void;
}

export interface SinkOptions {
  /** By default a name that ends in `.gz` is compressed. */
  readonly compresses?: boolean;
  /** Whether the file grows as NAME.part.gsf, which is kept after a failure. */
  readonly isRecording?: boolean;
}

const leaveAsIs = (): void => {};

function onDescriptor(descriptor: number, output: Omit<Output, "descriptor" | "abandon">): Sink {
  const status = fstatSync(descriptor);
  let end = status.size;
  return {
    ...output,
    write(pieces) {
      output.write(pieces);
      for (const piece of pieces) end += piece.length;
    },
    rewriteStart(bytes) {
      // Node cannot ask a descriptor for its position, but a file that grew by all that was written shows it.
      if (!status.isFile() || fstatSync(descriptor).size !== end) return;
      writeSync(descriptor, bytes, 0, bytes.length, status.size);
      // A file that was opened to append takes every write at its end.
      if (fstatSync(descriptor).size > end) ftruncateSync(descriptor, end);
    },
  };
}

export function openSink(target: GsfTarget, { compresses, isRecording }: SinkOptions = {}): Sink {
  const each = (write: (piece: Uint8Array) => unknown): Sink => ({
    write: (pieces) => pieces.forEach(write),
    rewriteStart: leaveAsIs,
    commit: leaveAsIs,
    discard: leaveAsIs,
  });
  if (typeof target === "number")
    return onDescriptor(
      target,
      each((piece) => writeAll(target, piece)),
    );
  if (typeof target === "object" && typeof target?.write === "function") return each((piece) => target.write(piece));
  if (typeof target !== "string") fail(`expected a path, a descriptor or a stream, got ${shown(target)}`);
  const output = openOutput(target, { isRecording });
  if (!(compresses ?? isGzipName(target))) return onDescriptor(output.descriptor, output);
  return {
    ...output,
    write: (pieces) => output.write([zlib().gzipSync(Buffer.concat(pieces))]),
    rewriteStart: leaveAsIs,
  };
}

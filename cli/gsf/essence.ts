// Reads the media that is to be wrapped in GSF: in chunks of one size, or as the frames of a codec.
import { closeSync, fstatSync, openSync } from "node:fs";
import { MAX_U32 } from "../../formats/grains/checks.ts";
import { inputName } from "../../formats/grains/gsf/reader.ts";
import type { ByteReader } from "../../formats/io/byte-reader.ts";
import { readSome, STDIN } from "../../formats/io/descriptors.ts";
import { isStandardInput, openInput } from "../../formats/io/input.ts";
import { allocateBytes, attempt, causeOf, fail, plural } from "../../runtime/index.ts";
import { misuse } from "../usage.ts";

/** Each chunk is valid until the next is read, and the last may be short. Raw bytes are never taken for gzip. */
export function chunksIn(path: string, length: number): Iterable<Uint8Array> {
  if (length > MAX_U32) misuse(`a grain of ${length} bytes is past GSF's limit of 4 GiB`);
  const reading = <T>(action: () => T): T => attempt(`cannot read ${inputName(path)}`, action);
  const descriptor = reading(() => (isStandardInput(path) ? STDIN : openSync(path, "r")));
  if (fstatSync(descriptor).isDirectory()) reading(() => fail("it is a folder"));
  const chunk = allocateBytes(length);
  const fill = (): number => {
    let filled = 0;
    for (let count = 1; count > 0 && filled < length; filled += count)
      count = readSome(descriptor, chunk.subarray(filled), null);
    return filled;
  };
  return (function* () {
    for (let filled = length; filled === length; ) {
      filled = reading(fill);
      if (filled > 0) yield chunk.subarray(0, filled);
    }
    if (descriptor !== STDIN) closeSync(descriptor);
  })();
}

export function framesIn<Frame>(path: string, split: (input: ByteReader) => Iterable<Frame>): Iterable<Frame> {
  const context = `cannot read ${inputName(path)}`;
  const { bytes } = attempt(context, () => openInput(path));
  return (function* () {
    let count = 0;
    try {
      for (const frame of split(bytes)) {
        yield frame;
        count++;
      }
    } catch (error) {
      fail(`${context}: ${count > 0 ? `after ${plural(count, "whole frame")}, ` : ""}${causeOf(error)}`);
    } finally {
      bytes.close();
    }
  })();
}

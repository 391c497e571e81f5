import { GsfReader, inputName } from "../../formats/grains/gsf/reader.ts";
import { openSink } from "../../formats/grains/gsf/sink.ts";
import { writingTo } from "../../formats/grains/gsf/writer.ts";
import type { Grain } from "../../formats/grains/kinds.ts";
import { alternatives, fail } from "../../runtime/index.ts";
import { type ConverterFlags, convert, findInput } from "./files.ts";

export interface SegmentFlags extends ConverterFlags {
  readonly onlyId?: readonly number[];
}

/** The grains of the chosen segments, each valid until the next. A segment that is not there is an error. */
export function grainsIn(name: string, flags: SegmentFlags): Iterable<Grain> {
  const reader = new GsfReader(findInput(name, flags), { data: "reuse", localIds: flags.onlyId });
  const present = new Set(reader.head.segments.map(({ localId }) => localId));
  return (function* () {
    for (const { grain, localId } of reader) {
      present.add(localId);
      yield grain;
    }
    const missing = flags.onlyId?.filter((id) => !present.has(id)) ?? [];
    if (missing.length > 0)
      fail(`${inputName(name)} has no segment ${alternatives(missing)}; it has ${[...present].join(", ") || "none"}`);
  })();
}

export function extract(input: string, output: string, flags: SegmentFlags): number {
  const grains = grainsIn(input, flags);
  const sink = writingTo(output, () => openSink(output));
  const write = ({ data }: Grain): void => writingTo(output, () => sink.write([data]));
  return convert(grains, { write, close: () => writingTo(output, sink.commit), discard: sink.discard }, flags);
}

// `#out flow`: each grid as a grain, committed in bands of rows as they are computed.
import type { Atom } from "../../../runtime/index.ts";
import type { Writer } from "../../io/format.ts";
import { completed, isSameMedia } from "../flows/definition.ts";
import { sleep } from "../flows/reader.ts";
import { system } from "../flows/system.ts";
import { FlowWriter } from "../flows/writer.ts";
import { domainAndId, outgoing } from "./flow-grids.ts";
import type { FlowOptions } from "./settings.ts";

/** In milliseconds. A flow lasts this long, so that a reader that waits for it finds even a single grid. */
const MIN_LIFE = 100;

export function flowWriter(args: readonly Atom[], options: FlowOptions): Writer {
  const [domain, id] = domainAndId(args);
  system();
  let writer: FlowWriter | undefined;
  let opened = 0;
  const close = (): void => {
    if (writer) sleep(opened + MIN_LIFE - performance.now());
    writer?.close();
    writer = undefined;
  };
  return {
    close,
    write(grid) {
      const { media, note, rows, rowBytes, fill } = outgoing(grid, options);
      const definition = { ...media, id, grain_rate: options.framerate };
      const grainSize = rows * rowBytes;
      if (writer && !isSameMedia(writer.definition, completed(definition))) close();
      if (!writer) [writer, opened] = [new FlowWriter(domain, definition, { grainSize }), performance.now()];
      const grain = writer.open(undefined, { grainSize, note });
      const bands = grainSize === 0 ? 1 : Math.min(options.slices, rows);
      try {
        for (let band = 0; band < bands; band++) {
          const [from, to] = [band, band + 1].map((edge) => Math.floor((edge * rows) / bands));
          fill(from, to, grain.data.subarray(from * rowBytes, to * rowBytes));
          grain.commit(to * rowBytes);
        }
      } finally {
        grain.cancel();
      }
    },
  };
}

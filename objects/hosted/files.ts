import { host } from "../../formats/host.ts";
import type { Format, OpenReader, Writer } from "../../formats/io/format.ts";
import { checkedLevels, keepsAnyValues } from "../../formats/io/range-advice.ts";
import {
  type Atom,
  atomOf,
  BANG,
  type Box,
  defineObject,
  type Grid,
  type GridType,
  type Handlers,
  isFloat,
  isNumeric,
  setting,
  typeNamed,
} from "../../runtime/index.ts";
import { isFileName } from "../../runtime/language/spelling.ts";
import { WINDOW_ALPHA, whiteAt, whiteOf, withoutAlpha } from "../../runtime/picture/index.ts";
import { flagIn, PORT_MESSAGES, Port } from "./port.ts";

const FRAME = setting.integer("", 0, { least: 0 });

/** A file of floats or of 32 bits is scaled to the depth, unless a type of floats asks for its own values. */
function castPicture(grid: Grid, { description }: OpenReader, type: GridType): Grid {
  return grid.white === 1 && type === "int32" ? grid : ((isFloat(type) && description?.values) || grid).cast(type);
}

/** The inlet of a box that reads. */
export function reading(box: Omit<Box, "settings">): { port: Port<OpenReader>; handlers: Handlers } {
  const { outlets, session, enclosure } = box;
  const open = (atoms: readonly Atom[]): OpenReader =>
    host.formats.openReader(atoms, port.options, port.owner, (name) => session.placesFor(name, enclosure.folder));
  const port: Port<OpenReader> = new Port(box, open);
  let pictureType: GridType = "int32";
  let loops = true;

  const inType = (grid: Grid, reader: OpenReader): Grid =>
    reader.keepsType || reader.format?.holds === "grids" ? grid : castPicture(grid, reader, pictureType);
  const request = (reader: OpenReader): void =>
    reader.whenReady ? reader.whenReady(() => answer(reader)) : answer(reader);
  const answer = (reader: OpenReader): void => {
    const frame = reader.position;
    const grid = reader.read();
    if (grid) {
      outlets[1].send(frame);
      outlets[0].send(inType(grid, reader));
      return;
    }
    outlets[1].send(BANG);
    // The bang may have closed the file, or ended the loop.
    if (!loops || !reader.canRewind || port.current !== reader || (frame === 0 && !reader.whenReady)) return;
    reader.seek(0);
    request(reader);
  };
  const seek = (atoms: readonly Atom[]): void => port.opened.seek(FRAME.parse("the frame", atomOf(atoms)));
  const bang = (): void => request(port.opened);
  const handlers = port.handlers({
    set: seek,
    seek,
    rewind: () => seek([0]),
    loop(atoms) {
      loops = flagIn("loop", atoms);
    },
    cast(atoms) {
      pictureType = setting.gridType("").parse("cast", atomOf(atoms));
    },
    load(atoms) {
      const type =
        atoms.length > 1 && !["file", "gzfile"].includes(String(atoms.at(-2))) ? typeNamed(atoms.at(-1)) : undefined;
      port.open(type ? atoms.slice(0, -1) : atoms);
      const reader = port.opened;
      const take = (): void => {
        let grid: Grid | undefined;
        try {
          grid = reader.read();
        } finally {
          port.close();
        }
        if (grid) outlets[1].send(0);
        if (grid) outlets[0].send(type ? castPicture(grid, reader, type) : inType(grid, reader));
      };
      if (reader.whenReady) reader.whenReady(take);
      else take();
    },
  });
  const float = (frame: number): void => {
    seek([frame]);
    bang();
  };
  return { port, handlers: { ...handlers, bang, float } };
}

const input = defineObject({
  name: "#in",
  summary: "Reads grids from a file, a pipe or a device.",
  details:
    "Its arguments are an open message, which may name a folder or a glob of pictures. A bang sends the frame's number from outlet 1, and then the frame. Past the " +
    "end it bangs outlet 1 and starts again. A number seeks and reads.",
  example: {
    beside: "[#out dots.grid] <- 2 # 7 8, close",
    send: ["open dots.grid", "bang"],
    gives: ["1: 0", "2 # 7 8"],
  },
  usage: "[what to open]",
  args: "any",
  isText: isFileName,
  outlets: 2,
  messages: {
    ...PORT_MESSAGES,
    "load NAME [type]": "Opens, reads one grid, and closes.",
    "seek N": "Makes N the next frame. So does set N.",
    rewind: "Seeks to frame 0.",
    "loop 0|1": "Whether to start again after the end. It does by default.",
    "cast TYPE":
      "The type of pictures, int32 by default. With f or d, a TIFF of floats or of 32 bits gives its own values.",
    "depth 8|16|float|auto": "The depth of pictures, 8 by default. With auto each has that of its file.",
    "get frames": "Sends the number of frames.",
  },
  create(box) {
    const { port, handlers } = reading(box);
    if (box.args.length > 0) box.react(() => port.open(box.args));
    return handlers;
  },
});

/** The inlet of a box that writes. */
export function writing(box: Omit<Box, "settings">): { port: Port<Writer>; handlers: Handlers } {
  const port: Port<Writer & { readonly format?: Format }> = new Port(box, (atoms) =>
    host.formats.openWriter(atoms, port.options, port.owner),
  );
  let closesNext = false;
  let isFirst = true;
  let showsAlpha = WINDOW_ALPHA.initial;
  let lastTime: number | undefined;
  const asWritten = (frame: Grid): Grid => {
    const { depthChoice } = port.options;
    const bare = depthChoice === 8 || depthChoice === "auto" ? whiteOf(undefined, box) : whiteAt(depthChoice);
    const white = frame.white ?? bare;
    // GridFlow cuts fractions and wraps.
    if (box.enclosure.hasOldMessages && white > 1) return frame.cast("int32").op("&", white).withWhite(white);
    return isFirst ? checkedLevels(frame, bare, (problem) => box.advise(problem)) : frame.withWhite(white);
  };
  const grid = (frame: Grid): void => {
    const { opened } = port;
    const isWindow = host.formats.isWindow(opened.format);
    const shown = isWindow && !showsAlpha ? withoutAlpha(frame) : frame;
    opened.write(keepsAnyValues(opened.format) ? shown : asWritten(shown));
    isFirst = false;
    if (closesNext) port.close();
    closesNext = false;
    if (lastTime !== undefined) {
      const now = performance.now();
      box.session.print(
        `#out: ${new Date().toISOString()}, ${(now - lastTime).toFixed(1)} ms since the last frame`,
        "text",
      );
      lastTime = now;
    }
    box.outlets[0].send(BANG);
  };
  const handlers = port.handlers({
    rewind: () => port.opened.rewind?.(),
    append(atoms) {
      port.options.append = flagIn("append", atoms);
    },
    autoclose(atoms) {
      closesNext = flagIn("autoclose", atoms);
    },
    window_alpha(atoms) {
      showsAlpha = flagIn("window_alpha", atoms);
    },
    timelog(atoms) {
      lastTime = flagIn("timelog", atoms) ? performance.now() : undefined;
    },
  });
  return { port, handlers: { ...handlers, grid } };
}

const output = defineObject({
  name: "#out",
  summary: "Writes grids to a file, a pipe or a device, and bangs after each.",
  details:
    "Its arguments are an open message, or the rows and columns of a window. In a format of single pictures a later " +
    "grid replaces the earlier, unless the name has %d, which numbers the files from 0. Values outside black to white are clipped.",
  example: {
    box: "#out dot.ppm",
    beside: "x -> [msg load dot.ppm] -> [#in] -> [print]",
    send: "1 1 1 # 7",
    gives: ["> print: 1 1 3 # 7 7 7", "bang"],
  },
  usage: "[what to open]",
  args: "any",
  isText: isFileName,
  messages: {
    ...PORT_MESSAGES,
    rewind: "Starts the file again.",
    autoclose: "Closes after the next grid.",
    "append 0|1": "With 1, a PPM or npy file keeps every frame.",
    "depth 8|16|float":
      "The depth of a grid that carries no white. A picture keeps its own, if the format can hold it.",
    "window_alpha 0|1": WINDOW_ALPHA.help,
    "timelog 0|1": "Prints the time of each frame, and the time since the last.",
  },
  picture: "ends",
  create(box) {
    const { args } = box;
    const { port, handlers } = writing(box);
    const isWindowSize = args.length === 2 && args.every(isNumeric);
    if (args.length > 0)
      box.react(() => {
        // An edit must fail before it has closed the box that is recording.
        if (box.session.isEditing && !isWindowSize) host.formats.checkOpensForWriting(args);
        port.open(isWindowSize ? ["window"] : args);
        if (isWindowSize) handlers.anything?.({ selector: "out_size", atoms: args });
      });
    return handlers;
  },
});

export const CLASSES = [input, output];

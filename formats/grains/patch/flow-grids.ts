// How grids lie in the grains of a flow, row after row.
import {
  type Atom,
  abridged,
  bytesOf,
  checkDims,
  type Dims,
  fail,
  Grid,
  isList,
  LANE_OF,
  showAtoms,
  sizeOf,
  slice,
  TYPES,
  textOf,
  typeNamed,
  viewOf,
} from "../../../runtime/index.ts";
import { pictureDims } from "../../../runtime/picture/index.ts";
import type { FlowGrain } from "../flows/cursor.ts";
import { type FlowDefinition, isV210, pictureSizeOf } from "../flows/definition.ts";
import { v210Stride } from "../planes.ts";
import { VideoGrain } from "../video.ts";
import type { FlowOptions } from "./settings.ts";

const GRID_MEDIA = "application/x-gridpatch-grid";

export function domainAndId(args: readonly Atom[]): [domain: string, id: string] {
  if (args.length === 2 && !args.some(isList)) return [textOf(args[0]), textOf(args[1])];
  return fail(
    `expected flow DOMAIN ID, such as flow /dev/shm/studio camera, got ${abridged(showAtoms(["flow", ...args]))}`,
  );
}

/** A grid of no dimensions is one row. */
const rowsIn = (dims: Dims): number => dims[0] ?? 1;

interface Rows {
  readonly rows: number;
  readonly rowBytes: number;
}

export interface Outgoing extends Rows {
  readonly media: Omit<FlowDefinition, "id" | "grain_rate">;
  readonly note: string;
  /** Computes some rows into their place. */
  fill(from: number, to: number, target: Uint8Array): void;
}

export function outgoing(grid: Grid, { format, colorspace, depth }: FlowOptions): Outgoing {
  const rows = rowsIn(grid.dims);
  const { dims, type } = grid;
  const band = (from: number, to: number): Grid => (to - from === rows ? grid : slice(grid, 0, from, to - from));
  if (format === "v210") {
    const [height, width] = pictureDims(grid);
    return {
      media: { media_type: "video/v210", frame_width: width, frame_height: height },
      note: "",
      rows,
      rowBytes: v210Stride(width),
      fill: (from, to, target) => target.set(VideoGrain.fromGrid(band(from, to), { format, colorspace, depth }).data),
    };
  }
  return {
    media: { media_type: GRID_MEDIA },
    note: JSON.stringify({ dims, type }),
    rows,
    rowBytes: sizeOf(dims.slice(1)) * TYPES[type].bytes,
    fill(from, to, target) {
      const values = band(from, to).valuesIn(() => viewOf(LANE_OF[type], target));
      if (values.buffer !== target.buffer) target.set(bytesOf(values));
    },
  };
}

export interface Incoming extends Rows {
  readonly isPicture: boolean;
  grid(rows: number, bytes: Uint8Array): Grid;
}

function shapeIn(note: string, grainSize: number): Incoming | undefined {
  try {
    const shape = JSON.parse(note);
    const type = typeNamed(shape.type);
    const dims = type && checkDims(shape.dims, type);
    if (!type || !dims || sizeOf(dims) * TYPES[type].bytes !== grainSize) return undefined;
    return {
      isPicture: false,
      rows: rowsIn(dims),
      rowBytes: sizeOf(dims.slice(1)) * TYPES[type].bytes,
      grid: (rows, bytes) => Grid.from(dims.length > 0 ? dims.with(0, rows) : dims, viewOf(LANE_OF[type], bytes)),
    };
  } catch {
    return undefined;
  }
}

/** A grid if its note gives the dims and the type, a picture in a flow of video, and otherwise bytes. */
export function incoming(
  { note, grainSize }: FlowGrain,
  flow: FlowDefinition | undefined,
  options: FlowOptions,
): Incoming {
  if (flow && isV210(flow)) {
    const { width, height } = pictureSizeOf(flow);
    return {
      isPicture: true,
      rows: height,
      rowBytes: v210Stride(width),
      grid: (rows, data) => new VideoGrain({ format: "v210", width, height: rows, data }).toGrid(options),
    };
  }
  const bytes = { isPicture: false, rows: grainSize, rowBytes: 1 };
  return shapeIn(note, grainSize) ?? { ...bytes, grid: (rows, data) => Grid.from([rows], data) };
}

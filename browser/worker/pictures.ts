// Pictures through the browser's decoders. Those are asynchronous, so each file is decoded before a patch can name it.
import { causeOf, fail, Grid, slice, viewOf } from "../../runtime/index.ts";
import { kindOfFile, type SiteFile } from "../manifest.ts";
import { fileAt } from "./files.ts";

/** Each picture, or why it could not be decoded. */
const decoded = new Map<string, Grid | string>();

export function gridOfBitmap(bitmap: ImageBitmap, wantedChannels?: number): Grid {
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  context?.drawImage(bitmap, 0, 0);
  bitmap.close();
  const { data } = context?.getImageData(0, 0, width, height) ?? fail("it is too large for this browser");
  const rgba = Grid.from([height, width, 4], new Uint8Array(data.buffer), "int32").withWhite(255);
  const channels = wantedChannels ?? (data.some((value, i) => i % 4 === 3 && value < 255) ? 4 : 3);
  return slice(rgba, 2, 0, channels).computed();
}

async function decode({ source, channels, raw }: SiteFile): Promise<Grid> {
  const blob = typeof source === "string" ? await (await fetch(source)).blob() : source;
  if (!raw) {
    // `#in` gives a file's own numbers, whatever its profile says.
    return gridOfBitmap(await createImageBitmap(blob, { colorSpaceConversion: "none" }), channels);
  }
  const bytes = await new Response(blob.stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const grid = Grid.from(raw.dims, viewOf(raw.lane, new Uint8Array(bytes)), raw.type);
  return raw.isPicture ? grid.withWhite(255) : grid;
}

export async function decodeAhead(file: SiteFile): Promise<void> {
  if (file.raw || kindOfFile(file.path) === "picture") decoded.set(file.path, await decode(file).catch(causeOf));
}

export function gridIn(name: string): Grid {
  const { path } = fileAt(name);
  const advice = kindOfFile(path) === "movie" ? "a browser plays a movie only through #movie" : "it is no picture";
  const picture = decoded.get(path) ?? advice;
  return typeof picture === "string" ? fail(picture) : picture;
}

// HEIC through libheif in WebAssembly, since the builds of sharp have no decoder for HEVC.
import { require } from "../../../native/require.ts";
import { fail } from "../../../runtime/errors.ts";
import type { Pixels } from "./protocol.ts";

interface HeifImage {
  readonly handle: unknown;
  is_primary(): boolean;
  free(): void;
}

interface Plane {
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  readonly data: Uint8Array;
}

interface Libheif {
  readonly HeifDecoder: new () => { decode(file: Uint8Array): HeifImage[] };
  readonly heif_colorspace: Record<string, unknown>;
  readonly heif_chroma: Record<string, unknown>;
  heif_js_decode_image2(
    handle: unknown,
    space: unknown,
    chroma: unknown,
  ): Promise<{ image: unknown; channels?: Plane[] }>;
  heif_image_release(image: unknown): void;
}

/** The decoder frees the memory of a file when it is given the next, so there is one, and files take turns. */
let loaded: { library: Libheif; decoder: InstanceType<Libheif["HeifDecoder"]> } | undefined;
let turn: Promise<unknown> = Promise.resolve();

function load(): NonNullable<typeof loaded> {
  try {
    const library: Libheif = require("libheif-js/wasm-bundle");
    return { library, decoder: new library.HeifDecoder() };
  } catch {
    return fail("HEIC needs the libheif-js package, which does not load here");
  }
}

/** Rows without their padding. Samples of more than 8 bits go to the high end of 16, where sharp has those of AVIF. */
function pixelsIn({ width, height, stride, data }: Plane, channels: number, bits: number): Pixels {
  const length = width * channels * (bits > 8 ? 2 : 1);
  const bytes = new Uint8Array(height * length);
  for (let row = 0; row < height; row++) bytes.set(data.subarray(row * stride, row * stride + length), row * length);
  const deep = new Uint16Array(bytes.buffer, 0, bits > 8 ? bytes.length / 2 : 0);
  for (let i = 0; i < deep.length; i++) deep[i] <<= 16 - bits;
  return { bytes, frames: 1, rows: height, columns: width, channels, type: bits > 8 ? "ushort" : "uchar" };
}

async function decodePrimary(file: Uint8Array, hasAlpha: boolean, bits: number): Promise<Pixels> {
  loaded ??= load();
  const { library, decoder } = loaded;
  const { log } = console;
  let images: HeifImage[] = [];
  try {
    // The library prints its faults, and standard output may be carrying pictures.
    console.log = () => {};
    images = decoder.decode(file);
  } finally {
    console.log = log;
  }
  try {
    const { handle } = images.find((each) => each.is_primary()) ?? images[0] ?? fail("it is damaged or cut short");
    const layout = bits > 8 ? `RRGGBB${hasAlpha ? "AA" : ""}_LE` : `RGB${hasAlpha ? "A" : ""}`;
    const chroma = library.heif_chroma[`heif_chroma_interleaved_${layout}`];
    const { image, channels } = await library.heif_js_decode_image2(
      handle,
      library.heif_colorspace.heif_colorspace_RGB,
      chroma,
    );
    const pixels = pixelsIn(channels?.[0] ?? fail("it is damaged or cut short"), hasAlpha ? 4 : 3, bits);
    library.heif_image_release(image);
    return pixels;
  } finally {
    for (const image of images) image.free();
  }
}

/** The main picture, the right way up. */
export function decodeHeic(file: Uint8Array, hasAlpha: boolean, bits: number): Promise<Pixels> {
  const decoded = turn.then(() => decodePrimary(file, hasAlpha, bits));
  turn = decoded.catch(() => {});
  return decoded;
}

// HEIC through libheif in WebAssembly, since the builds of sharp have no decoder for HEVC.

import { require } from "../../../native/require.ts";
import { fail } from "../../../runtime/errors.ts";

interface Canvas {
  readonly data: Uint8Array;
  readonly width: number;
  readonly height: number;
}

interface HeifImage {
  get_width(): number;
  get_height(): number;
  is_primary(): boolean;
  /** Fills the canvas with RGBA, the right way up. */
  display(canvas: Canvas, done: (filled: Canvas | null) => void): void;
  free(): void;
}

interface HeifDecoder {
  decode(file: Uint8Array): HeifImage[];
}

/** It frees the memory of a file when it is given the next, so there is one, and files take turns. */
let decoder: HeifDecoder | undefined;
let turn: Promise<unknown> = Promise.resolve();

function loadDecoder(): HeifDecoder {
  try {
    return new (require("libheif-js/wasm-bundle").HeifDecoder)();
  } catch {
    return fail("HEIC needs the libheif-js package, which does not load here");
  }
}

async function decodePrimary(file: Uint8Array): Promise<Canvas> {
  decoder ??= loadDecoder();
  const { log } = console;
  let images: HeifImage[] = [];
  // The library prints its faults, and standard output may be carrying pictures.
  console.log = () => {};
  try {
    images = decoder.decode(file);
    const image = images.find((each) => each.is_primary()) ?? images[0] ?? fail("it is damaged or cut short");
    const width = image.get_width();
    const height = image.get_height();
    const canvas = { width, height, data: new Uint8Array(width * height * 4) };
    const filled = await new Promise((resolve) => image.display(canvas, resolve));
    return filled ? canvas : fail("it is damaged or cut short");
  } finally {
    console.log = log;
    for (const image of images) image.free();
  }
}

export function decodeHeic(file: Uint8Array): Promise<Canvas> {
  const decoded = turn.then(() => decodePrimary(file));
  turn = decoded.catch(() => {});
  return decoded;
}

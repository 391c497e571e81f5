// What a camera can be told and asked, each by the name of its message.

import { type Atom, abridged, alternatives, atomOf, fail, setting, showAtoms, textOf } from "../../../runtime/index.ts";
import { type Camera, DEFAULT_BUFFERS } from "./device.ts";
import type { PixelFormat } from "./pixel-formats.ts";
import { parseSize } from "./size.ts";

export interface Attribute {
  get(): readonly Atom[];
  /** Reads a message, and gives the action that carries it out. */
  parse(atoms: readonly Atom[]): () => void;
}

/** The V4L2 id of each control. `colour` is saturation, and `whiteness` gamma. */
export const CONTROLS = {
  brightness: 0x980900,
  hue: 0x980903,
  colour: 0x980902,
  contrast: 0x980901,
  whiteness: 0x980910,
};

const FULL_SCALE = 65535;
const upTo = (most: number) => setting.integer("", 0, { least: 0, most });
const BUFFERS = setting.integer("", 2, { least: 1, most: 32 });
const OTHER_NAMES: Readonly<Record<string, string>> = { GRAY: "GREY", YUV420: "YUV420P", RGB: "RGB24", BGR: "BGR24" };

/** `choice.named` is the pixel format that was chosen by name, if one was. */
export function attributesOf(camera: Camera, choice: { named?: PixelFormat }): Record<string, Attribute> {
  const { calls } = camera;
  let tuner = 0;
  const numeric = (name: string, most: number, get: () => number[], set: (value: number) => void): Attribute => ({
    get,
    parse(atoms) {
      const value = upTo(most).parse(name, atomOf(atoms));
      return () => {
        set(value);
        camera.noteChange();
      };
    },
  });
  const stopped = (set: (value: number) => void) => (value: number) => {
    camera.stop();
    set(value);
  };
  const control = (name: string, id: number): Attribute => {
    const get = (): number[] => {
      const [value, least, most] = calls.cameraControl(camera.descriptor, id);
      return [Math.round(((value - least) * FULL_SCALE) / Math.max(1, most - least))];
    };
    return numeric(name, FULL_SCALE, get, (value) => {
      const [, least, most] = calls.cameraControl(camera.descriptor, id);
      calls.cameraSetControl(camera.descriptor, id, least + Math.round((value * (most - least)) / FULL_SCALE));
    });
  };

  /** Many webcams have their large sizes only in MJPEG, so other formats are tried unless one was named. */
  const resize = (rows: number, columns: number): void => {
    const present = camera.format.pixels;
    const others = choice.named ? [] : camera.pixelFormats.filter((each) => each !== present && each.model !== "grey");
    const fits = (pixels: PixelFormat): boolean => {
      const chosen = camera.setFormat({ pixels, rows, columns });
      return chosen.rows === rows && chosen.columns === columns;
    };
    if (![present, ...others].some(fits)) fits(present);
  };

  return {
    size: {
      get: () => [camera.format.rows, camera.format.columns],
      parse: (atoms) => resize.bind(undefined, ...parseSize(atoms)),
    },
    colorspace: {
      get: () => [camera.format.pixels.name],
      parse(atoms) {
        const given = atoms.map(textOf).join(" ");
        const wanted = OTHER_NAMES[given.toUpperCase()] ?? given.toUpperCase();
        const pixels = camera.pixelFormats.find(({ name, code }) => name === wanted || code === wanted);
        const names = alternatives(camera.pixelFormats.map(({ name }) => name));
        if (!pixels) fail(`expected ${names} for this camera's colorspace, got ${abridged(given) || "nothing"}`);
        return () => {
          camera.setFormat({ pixels });
          choice.named = pixels;
        };
      },
    },
    transfer: {
      get: () => (camera.mode === "read" ? ["read"] : ["mmap", camera.mode]),
      parse(atoms) {
        const [kind, buffers = DEFAULT_BUFFERS] = atoms;
        if (!(kind === "mmap" && atoms.length <= 2) && !(kind === "read" && atoms.length === 1))
          fail(`expected mmap [BUFFERS] or read for transfer, got ${abridged(showAtoms(atoms)) || "nothing"}`);
        const mode = kind === "read" ? kind : BUFFERS.parse("the buffers", buffers);
        return () => {
          camera.mode = mode;
        };
      },
    },
    ...Object.fromEntries(Object.entries(CONTROLS).map(([name, id]) => [name, control(name, id)])),
    channel: numeric(
      "channel",
      FULL_SCALE,
      () => calls.cameraInput(camera.descriptor),
      stopped((input) => calls.cameraSetInput(camera.descriptor, input)),
    ),
    tuner: numeric(
      "tuner",
      FULL_SCALE,
      () => calls.cameraFrequency(camera.descriptor, tuner).map(() => tuner),
      (wanted) => {
        calls.cameraFrequency(camera.descriptor, wanted);
        tuner = wanted;
      },
    ),
    norm: numeric(
      "norm",
      2,
      () => calls.cameraNorm(camera.descriptor),
      stopped((norm) => calls.cameraSetNorm(camera.descriptor, norm)),
    ),
    frequency: numeric(
      "frequency",
      2 ** 31 - 1,
      () => calls.cameraFrequency(camera.descriptor, tuner),
      (frequency) => calls.cameraSetFrequency(camera.descriptor, tuner, frequency),
    ),
  };
}

// `#in videodev`.
import { type Atom, abridged, alternatives, fail, showAtoms, suggestion, textOf } from "../../../runtime/index.ts";
import { defineFormat, type Owner, type Reader } from "../../io/format.ts";
import { attributesOf, CONTROLS } from "./attributes.ts";
import { Camera, cameraCause, systemErrorOf } from "./device.ts";
import { inRgb, type PixelFormat } from "./pixel-formats.ts";
import { parseSize } from "./size.ts";

/** Whether an error means that the driver, or its present input, lacks a control. */
const isLack = (error: unknown): boolean => ["EINVAL", "ENOTTY", "ENODATA"].includes(systemErrorOf(error));

function trying<T>(context: string, action: () => T, lack?: string): T {
  try {
    return action();
  } catch (error) {
    return fail(
      `${context}: ${lack && isLack(error) ? lack : cameraCause(error)}`,
      systemErrorOf(error) === "EBUSY" ? "BUSY" : undefined,
    );
  }
}

function openCamera(path: string): Camera {
  const camera = new Camera(path);
  try {
    // Setting the format is also the first call that a busy camera refuses.
    camera.setFormat();
    return camera;
  } catch (error) {
    camera.close();
    throw error;
  }
}

function cameraReader(path: string, owner: Owner): Reader {
  const camera = trying(`cannot open the camera ${path}`, () => openCamera(path));
  const choice: { named?: PixelFormat } = {};
  const attributes = attributesOf(camera, choice);
  const names = Object.keys(attributes);
  let position = 0;

  const valuesOf = (wanted: readonly string[]): [string, readonly Atom[]][] =>
    wanted.flatMap((name) => {
      try {
        return [[name, attributes[name].get()]];
      } catch (error) {
        return isLack(error) ? [] : fail(`cannot get ${name} from ${path}: ${cameraCause(error)}`);
      }
    });
  const get = (asked: readonly Atom[]): void => {
    for (const name of asked.map(textOf))
      if (!names.includes(name))
        fail(`a camera has no ${name}${suggestion(name, names) || `; expected ${alternatives(names)}`}`);
      else if (valuesOf([name]).length === 0) fail(`cannot get ${name} from ${path}: it has none on this input`);
    for (const [selector, atoms] of valuesOf(asked.length > 0 ? asked.map(textOf) : names))
      owner.emit({ selector, atoms });
  };
  const set = (name: string) => (atoms: readonly Atom[]) => {
    const lack =
      name in CONTROLS
        ? "it has no such control"
        : `it has no such ${name}${name === "channel" ? "" : " on this input"}`;
    trying(`cannot set ${name} ${showAtoms(atoms)} on ${path}`, attributes[name].parse(atoms), lack);
  };
  const size = (atoms: readonly Atom[]): void => {
    set("size")(atoms);
    const [wanted, chosen] = [parseSize(atoms), attributes.size.get()].map((pair) => pair.join(" "));
    if (chosen !== wanted) owner.warn(`${path} has no size ${wanted}, and chose ${chosen}`);
    get(["size"]);
  };
  const colorspace = (atoms: readonly Atom[]): void => {
    set("colorspace")(atoms);
    get(["colorspace"]);
  };

  return {
    get position() {
      return position;
    },
    get controls() {
      return Object.fromEntries(valuesOf(Object.keys(CONTROLS)).map(([name, [value]]) => [name, Number(value)]));
    },
    canRewind: false,
    read() {
      const { picture, format } = trying(`cannot read the camera ${path}`, () => camera.capture());
      position++;
      return choice.named?.model === "yuv" && format.pixels.model === "yuv" ? picture : inRgb(picture, format);
    },
    seek: () => fail(`cannot seek in ${path}, which is a camera`),
    close: () => camera.close(),
    messages: { ...Object.fromEntries(names.map((name) => [name, set(name)])), size, colorspace, get },
  };
}

export const videodev = defineFormat({
  name: "videodev",
  summary: "A Video4Linux 2 camera, by its path or its number. A bang gives the newest frame.",
  openReader(args, _options, owner) {
    const [device = 0] = args;
    if (args.length > 1) fail(`expected one device, such as /dev/video0, got ${abridged(showAtoms(args))}`);
    return cameraReader(typeof device === "number" ? `/dev/video${device}` : textOf(device), owner);
  },
});

import { allocate, checkDims, defineObject, Grid, isFloat, type NumberArray, setting } from "../../runtime/index.ts";
import {
  asPicture,
  broughtTo,
  type Colour,
  channelsFor,
  colour,
  colourCount,
  flattened,
  inPixels,
  isGrey,
  length,
  WHITE,
  whiteOf,
  withChannels,
} from "../../runtime/picture/index.ts";
import { GATHERING_MESSAGES, gathering } from "./gathering.ts";

const fineness = (picture: Grid): number => (isFloat(picture.type) ? Infinity : whiteOf(picture));

function sheetOf(frames: readonly Grid[], columns: number, gap: number, background: Colour): Grid {
  const finest = frames.reduce((best, each) => (fineness(each) > fineness(best) ? each : best));
  const isClear = background[3] < 255;
  const channels = (isGrey(background) && frames.every((each) => colourCount(each) === 1) ? 1 : 3) + Number(isClear);
  const [height, width] = [0, 1].map((dim) => frames.reduce((most, { dims }) => Math.max(most, dims[dim]), 0));
  const rows = Math.ceil(frames.length / columns);
  const dims = checkDims([rows * (height + gap) - gap, columns * (width + gap) - gap, channels], finest.type);
  const { type } = finest;
  const lane = type === "int32" ? (whiteOf(finest) === 255 ? "u8" : "u16") : type === "float32" ? "f32" : "f64";
  const stride = dims[1] * channels;
  const sheet = allocate(lane, dims[0] * stride) as NumberArray;
  sheet.set(channelsFor(background, finest, channels));
  for (let filled = channels; filled < sheet.length; filled *= 2) sheet.copyWithin(filled, 0, filled);
  for (const [i, frame] of frames.entries()) {
    const picture = withChannels(broughtTo(isClear ? frame : flattened(frame, background), finest), channels);
    const values = picture.numbers();
    const top = Math.floor(i / columns) * (height + gap) + ((height - frame.dims[0]) >> 1);
    const left = (i % columns) * (width + gap) + ((width - frame.dims[1]) >> 1);
    const row = frame.dims[1] * channels;
    for (let y = 0; y < frame.dims[0]; y++)
      sheet.set(values.subarray(y * row, (y + 1) * row), (top + y) * stride + left * channels);
  }
  return Grid.from(dims, sheet, type).withWhite(whiteOf(finest));
}

const montage = defineObject({
  name: "#montage",
  summary: "Gathers frames, and when the input ends gives a contact sheet of them.",
  details:
    "Each frame is centred in a cell the size of the largest frame, so put #fit first for thumbnails. The sheet has " +
    "the greatest depth among the frames, and has alpha only if the background does.",
  example: { box: "#montage 2, gap 1", send: ["1 1 1 # 10", "1 1 1 # 20", "bang"], gives: "1 3 1 # 10 255 20" },
  settings: {
    columns: setting
      .optional(setting.integer("Frames in a row. Without it the sheet is about square.", 1, { least: 1 }), "auto")
      .at(1),
    gap: length("The space between cells, where a height is that of the first frame.", 0, "pixels"),
    background: colour("What lies between and behind the frames.", WHITE),
  },
  args: ["columns"],
  messages: GATHERING_MESSAGES,
  picture: "moves",
  create: (box) =>
    gathering(box, () => {
      const frames: Grid[] = [];
      return {
        add: (frame) => void frames.push(asPicture(frame, box).computed()),
        result() {
          const { columns = Math.ceil(Math.sqrt(frames.length)), gap, background } = box.settings;
          return sheetOf(frames, Math.min(columns, frames.length), Math.round(inPixels(gap, frames[0])), background);
        },
      };
    }),
});

export const CLASSES = [montage];

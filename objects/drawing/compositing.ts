import {
  axis,
  broadcast,
  channel,
  defineObject,
  fail,
  type Grid,
  join,
  paste,
  select,
  setting,
  showDims,
  slice,
} from "../../runtime/index.ts";
import { channelsOf, inWide, widen } from "../../runtime/picture/index.ts";
import { operate } from "../computing/arithmetic.ts";

const layer = defineObject({
  name: "#layer",
  summary: "Lays an RGBA picture over an RGB one.",
  details: "(front·a + back·(256 − a)) >> 8",
  example: { send: ["1: 1 1 3 # 0 0 200", "1 1 4 # 200 0 0 128"], gives: "1 1 3 # 100 0 100" },
  settings: { back: setting.operand("The RGB picture behind.").at(1) },
  create: (box) => ({
    operand(input) {
      const [front, back] = box.typed(input, box.settings.back ?? fail("expected an RGB picture at inlet 1 first"));
      channelsOf(front, "a picture", 4);
      if (String(front.operand(back).dims) !== String(front.dims.with(2, 3)))
        fail(
          `expected dims ${showDims(front.dims.with(2, 3))} at inlet 1, to match this picture, got ${showDims(back.dims)}`,
        );
      const blended = inWide(front, (x) => {
        const alpha = broadcast(channel(x, 3), back.dims);
        return slice(x, 2, 0, 3)
          .op("*", alpha)
          .op("+", widen(back).op("*", alpha.op("inv+", 256)))
          .op(">>", 8);
      });
      box.outlets[0].send(blended);
    },
  }),
});

/** Combines the colour of `front` into `back`, as much as its last channel says. */
function blend(back: Grid, front: Grid, combine: (back: Grid, front: Grid) => Grid): Grid {
  const colours = front.dims[2] - 1;
  const behind = slice(back, 2, 0, colours);
  const alpha = channel(front, colours);
  const change = combine(behind, slice(front, 2, 0, colours)).op("-", behind);
  const colour = change.op("*", broadcast(alpha, behind.dims)).op("/", 256).op("+", behind);
  if (back.dims[2] === colours) return colour;
  return join([colour, alpha.op("inv+", 255).op("*", channel(back, colours)).op("/", 256).op("+", alpha)], 2);
}

const drawImage = defineObject({
  name: "#draw_image",
  summary: "Combines a picture into its input at a position, clipped at the edges.",
  example: { box: "#draw_image put (1 2 1 # 8 9) (1 1)", send: "2 3 1 # 0", gives: "2 3 1 # 0 0 0 0 8 9" },
  settings: {
    op: setting.operator("Combines the input with the picture.", "put"),
    picture: setting.operand("What to draw.").at(1).also("image"),
    position: setting.pair("(y x) of its top left corner.", [0, 0]).at(2),
    tile: setting.flag("1 repeats the picture all over."),
    alpha: setting.flag("1 blends by the picture's last channel."),
  },
  args: ["op", "picture", "position…"],
  create: (box) => ({
    operand(input) {
      const { op, position, tile, alpha } = box.settings;
      const [ground, picture] = box.typed(input, box.settings.picture ?? fail("expected a picture at inlet 1 first"));
      const channels = channelsOf(ground);
      channelsOf(
        ground.operand(picture),
        "a picture at inlet 1",
        ...(alpha ? [channels + 1, channels].filter((n) => n > 1) : [channels]),
      );
      const corner = position.map((start) => (tile ? 0 : Math.max(0, start)));
      const lengths = position.map(
        (start, dim) => Math.min(ground.dims[dim], tile ? Infinity : start + picture.dims[dim]) - corner[dim],
      );
      if (picture.size === 0 || lengths.some((length) => length <= 0)) return box.outlets[0].send(ground);
      const back = select(
        ground,
        lengths.map((length, dim) => axis(length, { start: corner[dim] })),
      );
      const front = widen(
        select(
          picture,
          lengths.map((length, dim) => axis(length, { start: corner[dim] - position[dim] })),
        ),
      );
      const combine = (a: Grid, b: Grid): Grid => operate(a, op, b, box);
      const drawn = inWide(back, (x) => (alpha ? blend(x, front, combine) : combine(x, front)));
      box.outlets[0].send(drawn.size === ground.size ? drawn : paste(ground, drawn, [...corner, 0]));
    },
  }),
});

export const CLASSES = [layer, drawImage];

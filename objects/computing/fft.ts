import { fourier } from "../../runtime/engine/fourier.ts";
import {
  axis,
  channel,
  defineObject,
  fail,
  Grid,
  selectAlong,
  setting,
  showDims,
  sizeOf,
} from "../../runtime/index.ts";

const fft = defineObject({
  name: "#fft",
  summary: "The unscaled two-dimensional Fourier transform, at any size.",
  details: "It takes float32 of [rows, columns, channels?, 2]. Sizes with only small prime factors are the fastest.",
  example: { box: "#fft, real 1", send: "1 4 f # 1 0 -1 0", gives: "1 4 2 f # 0 0 2 0 0 0 2 0" },
  settings: {
    sign: setting.integer("−1 is the forward transform, and 1 the inverse.", -1, {
      least: -1,
      most: 1,
      isNeverZero: true,
    }),
    skip: setting.flag("1 transforms each row by itself."),
    real: setting.flag("1 leaves the last 2 out of the input when sign is −1, and out of the output when it is 1."),
  },
  args: ["sign"],
  create: (box) => ({
    operand(input) {
      const { sign, skip, real } = box.settings;
      const given = input instanceof Grid ? input : input.cast("float32");
      const takesReal = real && sign < 0;
      if (given.type !== "float32") fail(`expected float32, got ${given.type}; convert with #cast f`);
      const dims = takesReal ? [...given.dims, 2] : given.dims;
      if (dims.length < 3 || dims.length > 4 || dims.at(-1) !== 2)
        fail(`expected dims [rows, columns, channels?${takesReal ? "" : ", 2"}], got ${showDims(given.dims)}`);
      const complex = takesReal ? selectAlong(given.redim([...given.dims, 1]), -1, axis(2, { edge: "zero" })) : given;
      let values = complex.values() as Float32Array;
      for (const dim of skip ? [1] : [1, 0]) values = fourier(values, dims[dim], sizeOf(dims.slice(dim + 1, -1)), sign);
      const result = Grid.from(dims, values);
      box.outlets[0].send(real && sign > 0 ? channel(result, 0).redim(dims.slice(0, -1)) : result);
    },
  }),
});

export const CLASSES = [fft];

// Objects with a fast algorithm, against the slow and obvious one.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Grid } from "../../index.ts";
import { observed } from "../support/patch.js";

function through(box, input) {
  const { patch, problems } = observed(`[inlet] -> [${box}] -> [outlet]`);
  const results = [];
  patch.listen(0, (result) => results.push(result));
  patch.send(0, input);
  expect(problems).toEqual([]);
  return results[0];
}

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const side = fc.integer({ min: 1, max: 23 });
const noise = (dims, type) => through("# rand", Grid.of(dims, [256])).cast(type);
const holds = (...parts) => fc.assert(fc.property(...parts), { numRuns: 40 });

test("#fft is the discrete Fourier transform, at any size", () => {
  holds(side, side, fc.constantFrom(-1, 1), fc.boolean(), (rows, columns, sign, skip) => {
    const input = noise([rows, columns, 2], "float32");
    const [given, got] = [input.numbers(), through(`#fft, sign ${sign}, skip ${Number(skip)}`, input).numbers()];
    for (const at of upTo(rows * columns)) {
      const [v, u] = [Math.floor(at / columns), at % columns];
      let [real, imaginary] = [0, 0];
      for (const y of skip ? [v] : upTo(rows))
        for (const x of upTo(columns)) {
          const angle = sign * 2 * Math.PI * ((skip ? 0 : (v * y) / rows) + (u * x) / columns);
          const [a, b] = given.subarray(2 * (y * columns + x));
          real += a * Math.cos(angle) - b * Math.sin(angle);
          imaginary += a * Math.sin(angle) + b * Math.cos(angle);
        }
      expect(Math.hypot(got[2 * at] - real, got[2 * at + 1] - imaginary)).toBeLessThan(0.1);
    }
  });
});

test("#fft with real goes there and back", () => {
  const input = noise([6, 35, 3], "float32");
  const back = through("#fft, real 1] -> [#fft, real 1, sign 1] -> [# / 210] -> [# + 0.5] -> [# floor", input);
  expect([back.dims, back.values()]).toEqual([input.dims, input.values()]);
});

test("#fastblur is the mean of the part of the box that lies inside", () => {
  const width = fc.integer({ min: 1, max: 70 });
  holds(side, side, width, width, fc.constantFrom(1, 8_000_000), (rows, columns, h, w, gain) => {
    const input = noise([rows, columns, 1], "int32").op("*", gain);
    const near = (middle, size, length) =>
      upTo(size)
        .map((i) => middle + i - ((size - 1) >> 1))
        .filter((i) => i >= 0 && i < length);
    const wanted = upTo(rows * columns).map((at) => {
      const box = near(Math.floor(at / columns), h, rows).flatMap((y) =>
        near(at % columns, w, columns).map((x) => input.numbers()[y * columns + x]),
      );
      return Math.floor(box.reduce((a, b) => a + b) / box.length);
    });
    expect([...through(`#fastblur (${h} ${w})`, input).numbers()]).toEqual(wanted);
  });
});

test("#scale_to smoothly gives the same values however loosely their bounds are known", () => {
  const tight = noise([40, 50, 3], "int32").op("*", 250).measured();
  const loose = Grid.from(tight.dims, tight.values().slice());
  expect(through("#scale_to (33 37) smoothly", loose).values()).toEqual(
    through("#scale_to (33 37) smoothly", tight).values(),
  );
});

test("#lop_space rounds each step, for values and shares of any size", () => {
  holds(fc.constantFrom(1, -8000, 4_000_000), fc.constantFrom(0, 1, 77, 77.5, 256), (gain, k) => {
    const input = noise([50], "int32").op("*", gain);
    const wanted = [0];
    for (const x of input.numbers()) wanted.push(wanted.at(-1) + Math.round(((x - wanted.at(-1)) * k) / 256));
    expect([...through(`#lop_space 0 ${k}`, input).numbers()]).toEqual(wanted.slice(1));
  });
});

test("#grade is stable, in rows of any length", () => {
  holds(fc.integer({ min: 1, max: 3000 }), fc.constantFrom("uint8", "int32", "float32", "int64"), (length, type) => {
    const input = noise([length], "int32").op("-", 99).cast(type);
    const values = input.numbers();
    expect([...through("#grade", input).numbers()]).toEqual(upTo(length).sort((a, b) => values[a] - values[b]));
  });
});

test("the built-in font has a glyph of its own for each letter of Latin-1", () => {
  const codes = [...upTo(127).slice(33), ...upTo(256).slice(161)].filter((code) => code !== 0xad);
  const glyphs = codes.map((code) =>
    through("#text_to_image", Grid.of([1], [code]))
      .numbers()
      .join(),
  );
  expect(
    new Set([
      ...glyphs,
      through("#text_to_image", Grid.of([1], [32]))
        .numbers()
        .join(),
    ]).size,
  ).toBe(codes.length + 1);
});

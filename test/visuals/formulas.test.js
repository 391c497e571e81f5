// Each object for live visuals against its formula, written out in plain JavaScript.
import { expect, test } from "vitest";
import { channel, Grid, reverse, slice } from "../../index.ts";
import { runText } from "../support/patch.js";
import { distance, drawn, filterOf, meanOf, PHOTO, reader, speckled, through } from "./support.js";

const { abs, atan2, cos, floor, hypot, max, min, PI, round, sin } = Math;
const [ROWS, COLUMNS] = PHOTO.dims;
const ASPECT = COLUMNS / ROWS;
const SECOND = speckled(PHOTO.dims);
const [first, second] = [PHOTO, SECOND].map((grid) => reader(grid.cast("float64").op("/", 255)));
const clamp = (value, low = 0, high = 1) => min(high, max(low, value));

const placeOf = (row, column) => {
  const x = (column + 0.5) / COLUMNS;
  const y = (row + 0.5) / ROWS;
  return { x, y, u: (x - 0.5) * ASPECT, v: y - 0.5, row, column };
};

const shaded = (formula) =>
  drawn(PHOTO.dims, (row, column, c) =>
    round(255 * clamp(formula({ ...placeOf(row, column), c, a: first(row, column, c), b: second(row, column, c) }))),
  );

const EDGES = {
  wrap: (i, n) => ((i % n) + n) % n,
  clamp: (i, n) => clamp(i, 0, n - 1),
  mirror: (i, n) => n - 1 - abs(EDGES.wrap(i, 2 * n - 2) - (n - 1)),
  zero: (i, n) => (i >= 0 && i < n ? i : Number.NaN),
};

const warped = (edge, formula) =>
  shaded((place) => {
    const [y, x] = formula(place).map((share, dim) => share * PHOTO.dims[dim] - 0.5);
    const at = (down, across) =>
      (first(EDGES[edge](floor(y) + down, ROWS), EDGES[edge](floor(x) + across, COLUMNS), place.c) ?? 0) *
      (1 - abs(y - floor(y) - down)) *
      (1 - abs(x - floor(x) - across));
    return at(0, 0) + at(0, 1) + at(1, 0) + at(1, 1);
  });

test.each([
  ["#shade x * y + c / 8", ({ x, y, c }) => x * y + c / 8],
  ["#shade $f1 * t; 1 - g; $f2", ({ c, a, b }) => [a * 1.5, 1 - a, b][c]],
  [
    "#shade d = hypot(u, v); smoothstep(0, 1, d) * step(0.2, fract(x * 4))",
    ({ u, v, x }) => clamp(hypot(u, v)) ** 2 * (3 - 2 * clamp(hypot(u, v))) * ((x * 4) % 1 >= 0.2),
  ],
  ["#shade mix($f1, aspect - pi / 4, clamp(2 * y))", ({ a, y }) => a + (ASPECT - PI / 4 - a) * clamp(2 * y)],
  ["#osc 3 0.25 0.1", ({ u, c }) => 0.5 + 0.5 * sin(2 * PI * (3 * u + 0.25 * 1.5 + 0.1 * c))],
  ["#gradient 0.1", ({ x, y, c }) => [x, y, 0.5 + 0.5 * sin(2 * PI * 0.15)][c]],
  ["#blend 0.3", ({ a, b }) => 0.7 * a + 0.3 * b],
  ["#blend add", ({ a, b }) => a + b],
  ["#blend 0.5 multiply", ({ a, b }) => (a + a * b) / 2],
  ["#blend screen", ({ a, b }) => 1 - (1 - a) * (1 - b)],
  ["#blend difference", ({ a, b }) => abs(a - b)],
  ["#blend lighten", ({ a, b }) => max(a, b)],
  ["#blend darken", ({ a, b }) => min(a, b)],
  ["#blend over", ({ b }) => b],
  [
    "#mask",
    ({ a, row, column }) =>
      a * [0.299, 0.587, 0.114].reduce((sum, share, c) => sum + share * second(row, column, c), 0),
  ],
  ["#levels 0.2 0.9 1.7", ({ a }) => clamp((a - 0.2) / 0.7) ** (1 / 1.7)],
])("[%s] colours each pixel by its formula", (box, formula) => {
  const further = /blend|mask|\$f2/.test(box) ? [SECOND] : [];
  expect(distance(through(box, PHOTO, { further, time: 1.5 }), shaded(formula))).toBeLessThanOrEqual(1);
});

const bent = ({ x, y }) => [1.7 * y - 0.4 + 0.1 * sin(9 * x), 2.3 * x - 0.8];
const turned = (angle, zoom, v, u) => [
  (v * cos(angle) - u * sin(angle)) / zoom + 0.5,
  (u * cos(angle) + v * sin(angle)) / zoom / ASPECT + 0.5,
];
const mirrored = ({ u, v }) => {
  const angle = abs(((atan2(v, u) + (5 * PI) / 5 + 2 * PI) % ((2 * PI) / 5)) - PI / 5);
  return [0.5 + hypot(u, v) * sin(angle), 0.5 + (hypot(u, v) * cos(angle)) / ASPECT];
};

test.each([
  ...Object.keys(EDGES).map((edge) => [
    `#warp 1.7 * y - 0.4 + 0.1 * sin(9 * x); 2.3 * x - 0.8, edge ${edge}`,
    edge,
    bent,
  ]),
  ["#transform 3000 1.5 0.1 -0.2", "wrap", ({ u, v }) => turned(PI / 6, 1.5, v - 0.1, u + 0.2)],
  ["#kaleidoscope 5", "mirror", mirrored],
  ["#tile 2 4", "clamp", ({ x, y }) => [(y * 2) % 1, (x * 4) % 1]],
  [
    "#pixelate 8",
    "clamp",
    ({ row, column }) => [(floor(row / 8) * 8 + 4) / ROWS, (floor(column / 8) * 8 + 4) / COLUMNS],
  ],
  [
    "#modulate 0.2",
    "mirror",
    ({ x, y, row, column }) => [
      y + 0.2 * (second(row, column, 0) - 128 / 255),
      x + (0.2 / ASPECT) * (second(row, column, 1) - 128 / 255),
    ],
  ],
])("[%s] samples the picture where its formula says", (box, edge, formula) => {
  const further = box.startsWith("#modulate") ? [SECOND] : [];
  expect(distance(through(box, PHOTO, { further }), warped(edge, formula))).toBeLessThanOrEqual(1);
});

test.each([3, 4, 6, 0])("a #shape of %i sides has the area of its polygon", (sides) => {
  const area = 0.2 ** 2 * (sides ? sides * Math.tan(PI / sides) : PI);
  expect((meanOf(through(`#shape ${sides} 0.2`, PHOTO)) / 255) * ASPECT).toBeCloseTo(area, 2);
});

test.each(["#noise 4 0.3", "#cells 4 0.1"])(
  "[%s] is varied, smooth in space and time, and alike at any size",
  (box) => {
    const at = (time, rows = 120) => through(box, Grid.of([rows, rows, 3], [0]), { time });
    const picture = at(1);
    const [low, high] = picture.measured().bounds();
    expect(high - low).toBeGreaterThan(120);
    expect(distance(slice(picture, 1, 0, 119), slice(picture, 1, 1, 119))).toBeLessThan(16);
    expect(distance(picture, at(1.02))).toBeLessThan(5);
    expect(distance(picture, at(4))).toBeGreaterThan(60);
    const fine = reader(at(1, 360));
    expect(
      distance(
        picture,
        drawn(picture.dims, (y, x, c) => fine(3 * y + 1, 3 * x + 1, c)),
      ),
    ).toBeLessThanOrEqual(1);
  },
);

test("#key shows the second picture where the first is near its colour, and fades beyond", () => {
  const picture = Grid.of([1, 3, 3], [10, 240, 10, 0, 122, 0, 200, 50, 50]);
  const keyed = reader(through("#key (0 255 0) 0.25 0.1", picture, { further: [Grid.of([1, 1, 1], [100])] }));
  expect([keyed(0, 0, 0), keyed(0, 2, 0)]).toEqual([100, 200]);
  expect(abs(keyed(0, 1, 0) - 50)).toBeLessThan(4);
});

test("#feedback mixes in its last output, moved, and scales it to a picture of another size", () => {
  const feedback = filterOf("#feedback 0.75, zoom 1.2, angle 1000");
  expect(distance(feedback(PHOTO), PHOTO)).toBe(0);
  const moved = reader(warped("mirror", ({ u, v }) => turned(PI / 18, 1.2, v, u)));
  const expected = shaded(({ b, row, column, c }) => 0.25 * b + (0.75 * moved(row, column, c)) / 255);
  expect(distance(feedback(SECOND), expected)).toBeLessThanOrEqual(2);
  expect(meanOf(feedback(Grid.of([20, 30, 3], [0])))).toBeCloseTo(0.75 * meanOf(expected), -1);
  const hues = filterOf("#feedback 1, hue 12000");
  hues(Grid.of([1, 1, 3], [200, 0, 0]));
  expect([...hues(Grid.of([1, 1, 3], [0])).numbers()]).toEqual([0, 200, 0]);
});

test("#feedback leaves no ghost", () => {
  const feedback = filterOf("#feedback 0.98");
  const frames = [255, ...Array(400).fill(0)].map((level) => feedback(Grid.of([1, 1, 1], [level])));
  expect(frames.at(-1).numbers()[0]).toBe(0);
});

test("#histogram counts, and #levels auto stretches what is used", () => {
  const counts = through("#histogram", PHOTO);
  const greens = [...channel(PHOTO, 1).numbers()];
  expect([...channel(counts, 1).numbers()]).toEqual(
    Array.from({ length: 256 }, (_, level) => greens.filter((each) => each === level).length),
  );
  const dull = drawn([8, 101, 1], (_, x) => 100 + x);
  expect(
    distance(
      through("#levels auto", dull),
      drawn(dull.dims, (_, x) => round(2.55 * x)),
    ),
  ).toBeLessThanOrEqual(1);
});

test.each([
  ["contain", [30, 40, 3]],
  ["cover", [40, 40, 3]],
  ["stretch", [40, 40, 3]],
  ["pad", [40, 40, 3]],
])("#fit (40 40) %s gives dims %j", (mode, dims) => {
  expect(through(`#fit (40 40) ${mode}`, PHOTO).dims).toEqual(dims);
});

const ALL =
  "shade warp osc noise cells shape gradient transform kaleidoscope tile pixelate modulate blend mask key feedback";

test.each(ALL.split(" "))("#%s takes 1 to 4 channels of any type, and gives int32, or floats for floats", (name) => {
  const further = /modulate|blend|mask|key/.test(name) ? [speckled([5, 3, 1])] : [];
  for (const channels of [1, 2, 3, 4])
    for (const type of ["int32", "float32", "uint8"]) {
      const result = through(`#${name}`, speckled([9, 7, channels]).cast(type), { further });
      const isInRange = result.numbers().every((value) => value > -0.01 && value < 255.01);
      const expected = type === "float32" ? type : "int32";
      expect([result.type, isInRange, result.dims[2] % 2]).toEqual([expected, true, channels % 2]);
    }
});

test.each([8, 16, "float"])("a piece is drawn at the depth of its [#canvas, depth %s]", async (depth) => {
  const piece = `[#canvas 1 1, depth ${depth}] -> [#shade 0.2; 1; 2] -> [#feedback] -> [print -n]`;
  const expected = { 8: "# 51 255 255", 16: "# 13107 65535 65535", float: "f # 0.2 1 2" }[depth];
  expect(await runText(piece, { duration: 20 })).toEqual({ printed: Array(2).fill(`1 1 3 ${expected}`), problems: [] });
});

test("#blend and #feedback take no colour from what is transparent", () => {
  const [seen, hidden] = [Grid.of([1, 1, 2], [200, 255]), Grid.of([1, 1, 2], [0, 0])];
  expect([...through("#blend", seen, { further: [hidden] }).numbers()]).toEqual([200, 128]);
  const feedback = filterOf("#feedback 0.5");
  feedback(seen);
  expect([...feedback(hidden).numbers()]).toEqual([200, 128]);
});

test.each(["modulate", "blend", "mask", "key"])("#%s passes the first picture until the second has come", (name) => {
  expect(distance(through(`#${name}`, PHOTO), PHOTO)).toBe(0);
});

test("#text draws each letter of any script as itself, smoothly, where it is told", () => {
  const black = Grid.of([80, 400, 1], [0]);
  const written = (words, more = "") => through(`#text "${words}", size 0.5${more}`, black);
  const pictures = ["Łódź", "Lodz", "?ód?", "Don’t —", "Don?t ?", "Жук", "שלום"].map((words) => written(words));
  expect(new Set(pictures.map((picture) => String(picture.numbers()))).size).toBe(pictures.length);
  expect(new Set(pictures[0].numbers()).size).toBeGreaterThan(50);
  const left = written("HI", ", anchor left");
  expect([meanOf(slice(left, 1, 0, 100)) > 5, meanOf(slice(left, 1, 100, 300))]).toEqual([true, 0]);
  expect(meanOf(written("O", ", at (0.5 0.25)").op("abs-", reverse(written("O", ", at (0.5 0.75)"), 1)))).toBeLessThan(
    0.1,
  );
  const coloured = through("#text █, size 2, colour (10 20 30)", Grid.of([1, 1, 1], [0]));
  expect([...coloured.numbers()]).toEqual([10, 20, 30]);
});

test("#canvas keeps exact time, and 0 stops it", async () => {
  const { printed } = await runText(
    "screen = [#canvas 2 2 50]\nscreen:1 -> [print -n]\n[loadbang] -> [delay 70] -> [msg 0] -> screen",
  );
  expect(printed).toEqual(["0", "0.02", "0.04", "0.06"]);
});

// The language of #shade, #warp and #expr: its functions, loops and reads against NumPy, and its mistakes.
import { expect, test } from "vitest";
import { createPatch, Grid, slice } from "../../index.ts";
import { answers } from "../support/boxes.js";
import { advance, observed } from "../support/patch.js";
import { byNumPy, differences, furthest } from "./numpy.js";
import { distance, filterOf, speckled, through } from "./support.js";

const floats = (dims) => speckled(dims).cast("float32").op("/", 255).withWhite(1).computed();
const GRIDS = { first: floats([24, 40, 3]), second: floats([7, 5, 3]), whole: speckled([30, 20], 1000).op("+", 1) };

const PRELUDE = `
y, x, c = np.mgrid[:24, :40, :3].astype(float)
y, x = (y + 0.5) / 24, (x + 0.5) / 40
u, v, t = (x - 0.5) * 40 / 24, y - 0.5, 1.3
def pixel(picture, y, x, channel=c, mode="wrap"):
    rows, columns = picture.shape[:2]
    padded = np.pad(picture, ((rows * 2,) * 2, (columns * 2,) * 2, (0, 0)), mode)
    y, x, channel = np.broadcast_arrays((y + 2) * rows - 0.5, (x + 2) * columns - 0.5, np.int32(channel))
    top, left = np.int32(y), np.int32(x)
    return sum(padded[top + j, left + k, channel] * (1 - abs(y - top - j)) * (1 - abs(x - left - k)) for j in (0, 1) for k in (0, 1))
`;

const SHADERS = [
  [
    "sign(u) + round(7 * v) + ease(3 * x - 1)",
    "f = (3 * x) % 1\nnp.sign(u) + np.round(7 * v) + np.floor(3 * x - 1) + f * f * (3 - 2 * f)",
  ],
  [
    "pick(9 * u, r, 2, y) + pick(beat, 10, 20, 30, 40)",
    "np.choose(np.int32(np.floor(9 * u)) % 3, [first[..., :1], 2, y]) + 30",
  ],
  ["k = 2; twice(a) = k * a; k = 5; both(x, b) = twice(x) - twice(b) * k; both($f1, x)", "2 * first - 10 * x"],
  ["s = 0; repeat 7 { s += sin(u * i + c) / (i + 1) }; s", "sum(np.sin(u * i + c) / (i + 1) for i in range(7))"],
  ["repeat 2 + 1 { p = u; u = v; v = p + v } u + 2 * v", "for i in range(3): u, v = v, u + v\nu + 2 * v"],
  [
    "s = 0; repeat 3 { j = i; repeat 4 { until i > j + x; s += $f1 * (i + 10 * j) }; s *= 0.5 }; s",
    "s = 0\nfor j in range(3): s = 0.5 * (s + sum(first * (i + 10 * j) * (i <= j + x) for i in range(4)))\ns",
  ],
  [
    "p = 0; q = 0; n = 0; repeat 40 { until p * p + q * q > 4; h = p * p - q * q + 2 * u - 0.5; q = 2 * p * q + 2 * v; p = h; n = i + 1 }; n",
    `z, n = 0j * u, 0 * u
for i in range(40): going = abs(z) <= 2; z = np.where(going, z * z + 2 * u - 0.5 + 2j * v, z); n += going
n`,
  ],
  [
    "ball(p, q, s) = sqrt(p * p + q * q + s * s) - 0.8; d = 0; repeat 64 { gap = ball(u * d, v * d, d - 3); " +
      "d = d + 0.7 * gap; until gap < 0.001 || d > 6 }; 1 - d / 6",
    `d, going = 0 * u, u == u
for i in range(64): gap = np.sqrt((u * d) ** 2 + (v * d) ** 2 + (d - 3) ** 2) - 0.8; d += 0.7 * gap * going; going &= (gap >= 0.001) & (d <= 6)
1 - d / 6`,
  ],
  ["s = x; repeat floor(t * 2) { s *= 3 }; repeat 0 { s = 9 }; repeat -t { s = 9 }; s", "9 * x"],
  [
    "p = 0; q = 0; s = 0; repeat 5 { s += q; q += p; p = c + x; until s > 9 + y }; s + q",
    "p, q, s, going = 0, 0, 0, c == c\nfor i in range(5): s = s + q * going; q = q + p * going; p = c + x; going &= s <= 9 + y\ns + q",
  ],
  ["s = 0; repeat 2 { repeat c + 1 { s += x }; s *= 2 }; s", "6 * (c + 1) * x"],
  ["pixel(1.7 * y - 0.4, x * x + t / 9)", "pixel(first, 1.7 * y - 0.4, x * x + t / 9)"],
  ["pixel(y + 0.3, x - 0.2, 2 - c), edge clamp", "pixel(first, y + 0.3, x - 0.2, 2 - c, 'edge')"],
  ["pixel(2 * y, 2 * u, floor(3 * x)), edge mirror", "pixel(first, 2 * y, 2 * u, 3 * x, 'reflect')"],
  ["pixel2(v, x) + pixel2(0.3, 0.6, 1), edge zero", "pixel(second, v, x, c, 'constant') + pixel(second, 0.3, 0.6, 1)"],
  [
    "s = 0; repeat 5 { s += pixel(y, x + (i - 2) / columns) }; s / 5",
    "sum(np.roll(first, k, 1) for k in range(-2, 3)) / 5",
  ],
];

const EXPRS = [
  ["half = $f1 / 2; f(a) = a * a; f(half) % 7", "(whole // 2) ** 2 % 7"],
  ["$f1 * 0.3 + 0.1", "np.floor(whole * 0.3 + 0.1 + 0.5)"],
  [
    "mix($f1, 100, 0.25) + 255 * smoothstep(0, 1024, $f1)",
    "s = whole / 1024\nnp.floor(whole + (100 - whole) / 4 + 255 * s * s * (3 - 2 * s) + 0.5)",
  ],
  [
    "clamp($f1, 100, 600) + sign($f1 - 500) + pick($f1, 1, 2, 3)",
    "np.clip(whole, 100, 600) + np.sign(whole - 500) + whole % 3 + 1",
  ],
  [
    "n = $f1; steps = 0; repeat 300 { until n == 1; n = n & 1 ? 3 * n + 1 : n / 2; steps += 1 }; steps",
    "def steps(n): return 0 if n == 1 else 1 + steps(3 * n + 1 if n % 2 else n // 2)\nnp.vectorize(steps)(whole)",
  ],
  ["s = 0; repeat 4 { s += $f1 * 0.125 * i }; s", "np.floor(whole * 0.75 + 0.5)"],
];

const theirs = byNumPy(
  GRIDS,
  [...SHADERS, ...EXPRS].map(([, script]) => script),
  PRELUDE,
);

test.each(SHADERS)("[#shade %s] agrees with NumPy", (formula, script) => {
  const further = formula.includes("pixel2") ? [GRIDS.second] : [];
  const result = through(`#shade ${formula}`, GRIDS.first, { further, time: 1.3 });
  expect([result.type, result.white]).toEqual(["float32", 1]);
  expect(furthest(result, theirs(script))).toBeLessThan(1e-4);
});

test.each(EXPRS)("[#expr %s] agrees with NumPy", (formula, script) => {
  const result = through(`#expr ${formula}`, GRIDS.whole);
  expect([result.type, result.dims, furthest(result, theirs(script))]).toEqual(["int32", GRIDS.whole.dims, 0]);
});

test.each([
  ["#expr $f1 * $f2", ["1: 0.5", "10 21"], ["2 # 5 11"]],
  ["#expr $f1 * $f2", ["1: 1 2 1 f # 0.5 2", "1 2 3 i # 10"], ["1 2 3 # 5 5 5 20 20 20"]],
  ["#expr $f1 + 200", ["2 b # 10 100"], ["2 b # 210 44"]],
  ["#expr s = $f1; repeat 300 { s += 1 }; s", ["2 b # 0 250"], ["2 b # 44 38"]],
  ["#expr $f1 + 1", ["1 l # 9007199254740993"], ["1 l # 9007199254740994"]],
  ["#expr a = $f1 + $f2; a; a * 2", ["1: 1 2", "2 2 # 10"], ["1: 2 2 # 22 24 22 24", "2 2 # 11 12 11 12"]],
  ["#expr s = 1; repeat $f1 { s *= 2 }; s", ["10"], ["# 1024"]],
  ["#expr s = 0; repeat 3 { a = $f1 / 2; s += a }; s", ["5 8"], ["2 # 6 12"]],
  [`#expr ${Array(990).fill("$f1").join("+")}`, ["1 2"], ["2 # 990 1980"]],
  [
    '#pixelate "t - 1"',
    ["1 1 1 # 7"],
    [expect.stringMatching(/^! warning: .* got -1 from its formula, so it keeps its last value/), "1 1 1 # 7"],
  ],
  ['#gaussian "0.01 + t"', ["1 1 1 # 7"], ["1 1 1 # 7"]],
  ["#expr C.*($f1, $f1)", ["3 4"], ["2 # -7 24"]],
  ["#expr analog = 2; analog*($f1) + abs-($f1, 9)", ["3 4"], ["2 # 12 13"]],
  ["#expr pixel(y, 1 - x) + 100 * c", ["1 2 3 # 1 2 3 4 5 6"], ["1 2 3 # 4 105 206 1 102 203"]],
  ["#expr round(100 * pi)", ["1 f # 0"], ["f # 314"]],
  [
    "expr round(100 * pi); mix(2, 4, $f1); pick($f1 * 8, 5, 6, 7); clamp(ease($f1)); sign(-$f1)",
    ["0.5"],
    ["4: -1", "3: 0.5", "2: 6", "1: 3", "314"],
  ],
  ["expr 7 / 2 + smoothstep(0, 2, 1)", ["bang"], ["3.5"]],
  ["#warp repeat 2 { x += 0.25 }; y; x", ["1 4 1 # 1 2 3 4"], ["1 4 1 # 3 4 1 2"]],
  ["#shade pixel(y, x + 0.25)", ["1 2 2 # 200 255 0 0"], ["1 2 2 # 200 255 200 0"]],
  ["#shade sqrt(t - 1)", ["1 1 1 # 9"], ["1 1 1 # 0"]],
  ["#shade sqrt(0.5 - x) * 0 + 1", ["1 2 1 f # 9"], ["1 2 1 f # 255 0"]],
  ["#warp y; x + 0 * sqrt(0.5 - x)", ["1 2 1 # 9"], ["1 2 1 # 9 0"]],
  ["#warp y; x + 0 * sqrt(0.5 - x)", ["1 2 1 f # 9"], ["1 2 1 f # 9 0"]],
  ["#warp y; 1 - x", ["1 2 # -5 70000"], ["1 2 # 70000 -5"]],
])("[%s] given %j gives %j", async (box, send, gives) => {
  expect(await answers(box, ...send)).toEqual(gives);
});

test("a #shade of floats keeps a state exactly: a glider comes round", () => {
  const life = filterOf(
    "#shade n = -$f1; repeat 9 { n += pixel(y + (floor(i / 3) - 1) / rows, x + (i % 3 - 1) / columns) }; n == 3 || n == 2 && $f1",
  );
  const cells = new Float32Array(49);
  for (const cell of [1, 9, 14, 15, 16]) cells[cell] = 1;
  const start = Grid.from([7, 7, 1], cells).withWhite(1);
  const states = Array.from({ length: 28 }).reduce((all) => [...all, life(all.at(-1))], [start]);
  expect(states.map((state) => state.equals(start))).toEqual([true, ...Array(27).fill(false), true]);
});

test("rand draws anew for each pixel and each turn", () => {
  const values = [...through("#shade s = 0; repeat 12 { s += rand(1) }; s - 6", floats([60, 60, 1])).numbers()];
  const meanOf = (power) => values.reduce((sum, value) => sum + value ** power, 0) / values.length;
  expect([meanOf(1), meanOf(2)]).toEqual([expect.closeTo(0, 1), expect.closeTo(1, 0.7)]);
});

test.each(["noise", "cells"])("%s gives the same whether or not rows of pixels share their work", (name) => {
  const at = (more) => through(`#shade ${name}(5 * u${more}, 3 * v, t)`, floats([64, 48, 1]), { time: 0.4 });
  expect(furthest(at(""), at(" + 0 * r"))).toBe(0);
});

test.each([
  "#shade 0.5 + 0.5 * sin(20 * x + 3 * t)",
  "#shade p = (u - t / 5) * 7; abs(2 * fract(p) - 1) * cos(hypot(u, v) - beat) ** 2",
  "#shade noise(4 * x + t, 3 * y - t, t) * cells(3 * x + t, 3 * y + x)",
  "#shade s = 0; repeat 3 { s += sin(9 * x + i + t) }; s / 6 + 0.5",
  "#warp y + t / 7; x - t / 9, edge mirror",
  '#transform "1000 * t"',
  '#transform 30deg 1 0 "t / 5"',
  "#osc",
  "#noise",
])("[%s] moves as smoothly after ten weeks as at first", (box) => {
  const ramp = through("#shade 0.5 + 0.25 * (sin(2 * pi * x) + sin(2 * pi * y))", floats([32, 32, 1]));
  const motionAt = (time) => {
    const [a, b, c] = [0, 1, 2].map((frame) => through(box, ramp, { time: time + frame / 600 }));
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    return { step: mean(differences(a, b)), jerk: mean(differences(a.op("avg", c), b)) };
  };
  const { step, jerk } = motionAt(10 * 7 * 86400 + 0.37);
  expect(step).toBeGreaterThan(1e-5);
  expect(jerk).toBeLessThan(step / 10);
});

test.each(["osc 3", "noise 3", "cells 3", "gradient"])(
  "[#%s] goes on from where it is when its speed changes",
  (box) => {
    const { patch } = observed(`x = [#${box} 0.4]`);
    const frames = [];
    patch.listen("x", (frame) => frames.push(frame));
    const draw = (wait) => {
      advance(patch, wait);
      patch.send("x", Grid.of([24, 24, 3], [0]));
    };
    patch.start();
    draw(61_000);
    patch.send("x", ["speed", 0.9]);
    draw(0);
    draw(200);
    expect(distance(frames[0], frames[1])).toBe(0);
    expect(distance(frames[2], through(`#${box} 1`, frames[0], { time: 61 * 0.4 + 0.2 * 0.9 }))).toBeLessThanOrEqual(1);
  },
);

test.each([
  ['#kaleidoscope "pick(beat, 3, 4, 6, 8)"', "#kaleidoscope 6"],
  ['#osc "10 + 5 * sin(t)"', `#osc ${10 + 5 * Math.sin(1.25)}`],
  ['#transform, zoom "1 + t", angle "t*2400"', "#transform 30deg 2.25"],
  ['#pixelate "4 * t"', "#pixelate 5px"],
  ['#gaussian "2 * t"', "#gaussian 2.5"],
  ['#levels 0 1 "k = t; k * 2"', "#levels 0 1 2.5"],
  ["#transform 0 1 6px 25%", "#transform 0 1 0.25 0.25"],
  ["#shape 4 6px", "#shape 4 0.25"],
])("at 1.25 s, [%s] is [%s]", (box, plain) => {
  const picture = slice(speckled([24, 40, 3]), 1, 0, 36);
  expect(distance(through(box, picture, { time: 1.25 }), through(plain, picture, { time: 1.25 }))).toBe(0);
});

test.each([
  ["#shade x ^ 2", "write **"],
  ["#warp y; x ^ 2", "write **"],
  ["#shade repeat 10001 { x += 1 }; x", "past the limit of 10000 turns"],
  ["#expr repeat 1000 { repeat 1000 { a = 1 } }; 1", "1000000 turns, past the limit"],
  ["#shade repeat 10 * x { x += 1 }; x", "the same for all pixels"],
  ["#shade repeat { x += 1 }; x", "expected a number"],
  ["#shade repeat 3 { x += 1; x", "expected an operator, ; or }"],
  ["#shade repeat 3 { x }; x", "a result belongs after the repeat"],
  ["#shade repeat 3 { i = 0 }; x", "i counts the turns"],
  ["#shade repeat 3 { d = x }; d", "d exists only inside its repeat"],
  ["#shade until x; x", "until belongs inside a repeat"],
  ["#shade f(a) = f(a - 1); x", "f cannot call itself"],
  ["#shade f(a) = a + later; later = 1; f(x)", "unknown name later"],
  ["#shade f(a, a) = a; x", "two arguments named a"],
  ["#shade f(a) = a; f(1, 2)", "expected 1 argument for f, got 2"],
  ["#shade smothstep(0, 1, x)", "did you mean smoothstep?"],
  ["#shade pick(x)", "expected 2 or more arguments"],
  ["#shade x * $size", "write a param as ${size}"],
  ["#expr a = 1", "expected a formula after the definitions"],
  ["expr a = 1; a", "expr has no definitions or loops"],
  ['#osc "10 + x"', "unknown name x; there are t beat pi"],
  ["#osc wide", "expected a number for frequency, got wide"],
  [
    `#shade f0(a) = sin(a); ${Array.from({ length: 40 }, (_, i) => `f${i + 1}(a) = f${i}(f${i}(a))`).join("; ")}; x`,
    "past the limit",
  ],
])("[%s] does not load: %s", (box, problem) => {
  expect(() => createPatch(`[${box}]`)).toThrow(problem);
});

test("a count that comes at an inlet is held to the limit in each frame", async () => {
  const box = "#shade s = 0; repeat $f2 { s += 0.2 }; s";
  expect(await answers(box, "1: 1e9", "1 1 1 # 0", "1: 2", "1 1 1 # 0")).toEqual([
    "! repeat 1000000000 is past the limit of 10000 turns",
    "1 1 1 # 102",
  ]);
});

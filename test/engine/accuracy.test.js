// The float functions against their true values, which NumPy computes with a mantissa of at least 64 bits.
import { join } from "node:path";
import { expect, test } from "vitest";
import { Grid, readGrid, writeGrid } from "../../index.ts";
import { Random } from "../../runtime/random.ts";
import { toolsIn } from "../media/support.js";

const MAX_ULPS = 4;
const COUNT = 40_000;

/** The true value of each operator, and the spans of a and b. A span of one number is every size up to it, signed. */
const FUNCTIONS = {
  ...Object.fromEntries(["sin", "cos", "tan"].map((name) => [name, [`${name}(a)`, 1e30]])),
  ...Object.fromEntries(["asin", "acos", "atanh"].map((name) => [name, [`arc${name.slice(1)}(a)`, 1]])),
  ...Object.fromEntries(["atan", "asinh", "acosh"].map((name) => [name, [`arc${name.slice(1)}(a)`, 1e30]])),
  ...Object.fromEntries(["exp", "expm1", "sinh", "cosh", "tanh"].map((name) => [name, [`${name}(a)`, 750]])),
  ...Object.fromEntries(["log", "log2", "log10", "log1p", "cbrt", "sqrt"].map((name) => [name, [`${name}(a)`, 1e37]])),
  erf: ["special('erfl', a)", 7],
  erfc: ["special('erfcl', a)", 27],
  atan2: ["arctan2(a, b)", 1e10, 1e10],
  atan2cd: ["arctan2(a, b) * 18000 / arccos(longdouble(-1))", 1e10, 1e10],
  hypot: ["hypot(a, b)", 1e18, 1e18],
  "**": ["power(a, b)", 1e4, 60],
  "log*": ["b * log(abs(a))", 1e30, 100],
  ldexp: ["a * exp2(b)", 1e5, 100],
};

const TRUE_VALUES = `
import ctypes, json, sys
from numpy import *
seterr(all="ignore")
class Long(ctypes.c_longdouble): pass
def special(name, values):
    function = getattr(ctypes.CDLL("libm.so.6"), name)
    function.argtypes, function.restype = [ctypes.c_longdouble], Long
    return concatenate([frombuffer(function(float(value)), longdouble) for value in values])
worst = {}
for i, (name, formula) in enumerate(json.loads(sys.argv[1]).items()):
    given, other, got = load(f"{i}.npy")
    a, b = longdouble(given), longdouble(other)
    true = eval(formula)
    rounded = true.astype(got.dtype)
    errors = where(isfinite(rounded), abs(got - true) / spacing(abs(rounded)), 0)
    errors[~isfinite(rounded) & (got != rounded) & ~(isnan(got) & isnan(rounded)) | isnan(errors)] = 1e9
    at = argmax(errors)
    worst[name] = [float(errors[at]), float(a[at]), float(b[at])]
print(json.dumps(worst))`;

/** Half lie evenly below a modest size, and half at every size up to the limit. */
function scattered(random, limit) {
  const share = () => (random.next() * 2 ** 22 + (random.next() >> 9)) / 2 ** 53;
  return Array.from({ length: COUNT }, (_, i) => {
    const size = i % 2 ? share() * Math.min(limit, i % 4 === 1 ? 8 : 5000) : limit * (1e-12 / limit) ** share();
    return random.next() % 3 ? size : -size;
  });
}

test.each(["float32", "float64"])(`every function of %s is within ${MAX_ULPS} units in the last place`, (type) => {
  const { cwd, python } = toolsIn();
  const random = new Random(1);
  for (const [i, [name, [, ...limits]]] of Object.entries(FUNCTIONS).entries()) {
    const [a, b] = [limits[0], limits[1] ?? 1].map((limit) => Grid.of([COUNT], scattered(random, limit), type));
    const rows = [a, b, a.op(name, b)].flatMap((grid) => [...grid.numbers()]);
    writeGrid(join(cwd, `${i}.npy`), Grid.of([3, COUNT], rows, type));
  }
  expect(readGrid(join(cwd, "0.npy")).type).toBe(type);
  const formulas = Object.fromEntries(Object.entries(FUNCTIONS).map(([name, [formula]]) => [name, formula]));
  const worst = JSON.parse(python(TRUE_VALUES, JSON.stringify(formulas)));
  expect(Object.keys(worst)).toEqual(Object.keys(FUNCTIONS));
  expect(Object.entries(worst).filter(([, [ulps]]) => ulps > MAX_ULPS)).toEqual([]);
});

test.each(["float32", "float64"])("the functions of %s have the special cases of Math", (type) => {
  const specials = [0, -0, 1, -1, Infinity, -Infinity, Number.NaN];
  const pairs = specials.flatMap((a) => specials.map((b) => [a, b]));
  const [left, right] = [0, 1].map((side) =>
    Grid.of(
      [16, pairs.length],
      pairs.map((pair) => pair[side]),
      type,
    ),
  );
  const rounded = (value) => Number(value.toPrecision(5)) * (Object.is(value, -0) ? -1 : 1);
  for (const name of [...Object.keys(FUNCTIONS), "pow"].filter((each) => each in Math && each !== "hypot")) {
    const got = [...left.op(name, right).numbers().subarray(0, pairs.length)];
    expect(got.map(rounded), name).toEqual(pairs.map((pair) => rounded(Math[name](...pair))));
  }
});

// A mixed-radix Stockham transform, in doubles. native/src/kernels/fourier.h takes the same steps in the
// same order and so gives the same bits, which no pair of libraries would.
import { machine, options } from "./machine.ts";
import { allocate } from "./storage.ts";

/** Transforms complex values, laid out [any, length, stride, 2], along `length`. */
export function fourier(source: Float32Array, length: number, stride: number, sign: number): Float32Array {
  const out = allocate("f32", source.length) as Float32Array;
  if (source.length === 0) return out;
  const roots = rootsOfUnity(length, sign);
  const radices = factors(length);
  const lines = source.length / 2 / length;
  const native = source.length >= options.smallestDeferred && machine();
  if (native) {
    native.spread("fourier", lines, [length, stride, ...radices, 0], [out, source, roots], source.length * 64);
    return out;
  }
  const line = new Float64Array(2 * length);
  const spare = new Float64Array(2 * length);
  for (let index = 0; index < lines; index++) {
    const start = 2 * (Math.floor(index / stride) * stride * length + (index % stride));
    const place = (i: number): number => start + (i >> 1) * 2 * stride + (i & 1);
    for (let i = 0; i < line.length; i++) line[i] = source[place(i)];
    const result = transform(line, spare, radices, roots);
    for (let i = 0; i < line.length; i++) out[place(i)] = result[i];
  }
  return out;
}

function transform(line: Float64Array, spare: Float64Array, radices: number[], roots: Float64Array): Float64Array {
  const length = line.length / 2;
  let from = line;
  let to = spare;
  let done = 1;
  for (const radix of radices) {
    const size = done * radix;
    const groups = length / size;
    for (let group = 0; group < groups; group++)
      for (let k = 0; k < size; k++) {
        let x = 2 * ((k % done) + done * group);
        let re = from[x];
        let im = from[x + 1];
        for (let q = 1, root = 0; q < radix; q++) {
          root = (root + k * groups) % length;
          x += 2 * done * groups;
          re += from[x] * roots[2 * root] - from[x + 1] * roots[2 * root + 1];
          im += from[x] * roots[2 * root + 1] + from[x + 1] * roots[2 * root];
        }
        to[2 * (k + size * group)] = re;
        to[2 * (k + size * group) + 1] = im;
      }
    [from, to, done] = [to, from, size];
  }
  return from;
}

function rootsOfUnity(length: number, sign: number): Float64Array {
  const roots = new Float64Array(2 * length);
  // Exact zeros at the quarter turns keep whole results whole.
  const snap = (value: number): number => (Math.abs(value) < 1e-15 ? 0 : value);
  for (let i = 0; i < length; i++) {
    roots[2 * i] = snap(Math.cos((2 * Math.PI * i) / length));
    roots[2 * i + 1] = snap(sign * Math.sin((2 * Math.PI * i) / length));
  }
  return roots;
}

function factors(length: number): number[] {
  const found: number[] = [];
  let rest = length;
  for (let factor = 2; factor * factor <= rest; factor++)
    for (; rest % factor === 0; rest /= factor) found.push(factor);
  return rest > 1 ? [...found, rest] : found;
}

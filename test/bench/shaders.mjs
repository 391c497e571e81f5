// Formulas with loops at 1080p, beside the same shaders in GLSL on Mesa's llvmpipe, which a machine without a GPU has.
import { join } from "node:path";
import * as gp from "../../dist/index.js";
import { at, HERE, inTurns, movingFrameTime, picture, python, table } from "./support.mjs";

/** Each as a formula, in which $f2 is the frame's number, and in GLSL, where that is n. */
const SHADERS = {
  "Mandelbrot set, 200 steps": [
    `zoom = 2.6 / (1 + $f2 / 200); re = u * zoom - 0.7; im = v * zoom; p = 0; q = 0; steps = 0;
    repeat 200 { next = p * p - q * q + re; q = 2 * p * q + im; p = next; until p * p + q * q > 4; steps += 1 };
    steps < 200 ? fract(steps * (0.03 + 0.02 * c) + 0.005) : 0`,
    `vec2 place = vec2(u, v) * (2.6 / (1.0 + n / 200.0)) - vec2(0.7, 0), z = vec2(0);
    float steps = 0.0;
    for (int i = 0; i < 200; i++) {
      z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + place;
      if (dot(z, z) > 4.0) break;
      steps += 1.0;
    }
    colour = steps < 200.0 ? fract(steps * vec3(0.03, 0.05, 0.07) + 0.005) : vec3(0);`,
  ],
  "Ray march, 64 steps": [
    `length(x, y, z) = sqrt(x * x + y * y + z * z); ox = sin($f2 * 0.03);
    dz = 1 / length(u, v, 1); dx = u * dz; dy = v * dz; d = 0;
    repeat 64 { gap = min(length(dx * d - ox, dy * d, dz * d - 3) - 0.8, 1 - dy * d); d += 0.7 * gap; until gap < 0.001 || d > 12 };
    1.2 - d * (0.1 + 0.03 * c)`,
    `vec3 ray = normalize(vec3(u, v, 1)), centre = vec3(sin(n * 0.03), 0, 3);
    float d = 0.0;
    for (int i = 0; i < 64; i++) {
      float gap = min(length(ray * d - centre) - 0.8, 1.0 - ray.y * d);
      d += 0.7 * gap;
      if (gap < 0.001 || d > 12.0) break;
    }
    colour = 1.2 - d * vec3(0.1, 0.13, 0.16);`,
  ],
};

const [WARM, FRAMES] = [5, 10];
/** Rounding sends a few pixels on the rim of a set another way. */
const MAX_DIFFERING = 0.005;

function checkAlike(name, filter, path) {
  const patch = gp.createPatch(filter);
  let ours;
  patch.listen(0, (frame) => {
    ours = frame;
  });
  patch.send(1, WARM + FRAMES - 1);
  patch.send(0, gp.readGrid(path));
  const differs = ours
    .op("abs-", gp.readGrid(at("glsl.npy")).cast("int32"))
    .op(">", 2)
    .numbers();
  const share = differs.reduce((sum, each) => sum + each, 0) / differs.length;
  if (share > MAX_DIFFERING) throw new Error(`${name}: ${100 * share}% of the values differ from GLSL's`);
}

export default async () => {
  const path = picture(1080, 1920);
  const rows = [];
  for (const [name, [formula, glsl]] of Object.entries(SHADERS)) {
    const filter = `[inlet] -> shader = [#shade ${formula}] -> [outlet]\n[inlet] -> shader:1`;
    const [ours, theirs] = await inTurns(
      3,
      () => movingFrameTime(filter, path, { warm: WARM, frames: FRAMES }),
      () => python(join(HERE, "glsl.py"), glsl, String(WARM), String(WARM + FRAMES), at("glsl.npy")),
    );
    checkAlike(name, filter, path);
    rows.push([name, ours, theirs, theirs / ours]);
  }
  table(["Shader at 1080p", "ms", "llvmpipe's ms", "Times as fast"], rows);
};

// Drops of metal above a floor, by ray marching: each ray steps ahead by its distance from the nearest thing.
param rows = 720
param columns = 1280

[#canvas $rows $columns] -> [#shade
  length(x, y, z) = sqrt(x * x + y * y + z * z);
  melt(a, b) = min(a, b) - max(0, 0.6 - abs(a - b)) ** 2 / 2.4;
  drop(x, y, z, k) = length(x - 1.25 * sin(0.23 * k * t + 2 * k), y - 0.45 * cos(0.19 * (5 - k) * t + k),
    z - 0.6 * sin(0.5 * t + 4 * k)) - 0.72 + 0.08 * k;
  drops(x, y, z) = melt(melt(drop(x, y, z, 1), drop(x, y, z, 2)), melt(drop(x, y, z, 3), drop(x, y, z, 4)));
  // What a ray sees far away: bands of colour, and a lamp above to the left.
  sky(x, y, z) = (0.5 + 0.5 * cos(2.6 * y + 1.3 * x + 0.9 * c + 0.2 * t + 1)) * (0.5 - 0.45 * y)
    + max(0, -0.5 * x - 0.7 * y - 0.5 * z) ** 40;

  dz = 1.2 / length(u, v + 0.06, 1.2); dx = u * dz / 1.2; dy = (v + 0.06) * dz / 1.2;
  d = 2; gap = 1;
  repeat 64 { gap = drops(dx * d, dy * d - 0.15, dz * d - 3.6); d += gap; until gap < 0.001 || d > 6 };

  // The normal is the way in which the distance grows, and the ray bounces off it.
  x = dx * d; y = dy * d - 0.15; z = dz * d - 3.6; here = drops(x, y, z);
  nx = drops(x + 0.002, y, z) - here; ny = drops(x, y + 0.002, z) - here; nz = drops(x, y, z + 0.002) - here;
  n = length(nx, ny, nz); facing = -(nx * dx + ny * dy + nz * dz) / n; k = 2 * facing / n;
  metal = sky(dx + k * nx, dy + k * ny, dz + k * nz) * (1.5 - 0.5 * facing) + 0.06;

  far = 1.25 / max(dy, 0.001); fx = dx * far; fz = dz * far - 3.6;
  tiles = 0.65 + 0.35 * clamp(0.5 + 60 / far * sin(2 * fx) * sin(2 * fz + t));
  ground = tiles * smoothstep(-0.2, 1.3, drops(fx, 1.1, fz));
  back = (0.1 + 0.7 * sky(dx, -abs(dy), dz)) * mix(1, ground, exp(-0.12 * far));
  gap < 0.01 ? metal : back]
  -> [#out window, title Mercury]

// A Julia set whose constant creeps round the rim of the Mandelbrot set. Each pixel leaves the loop once it has escaped.
param rows = 720
param columns = 1280

[#canvas $rows $columns] -> [#shade
  turn = 2.2 + 0.55 * sin(0.04 * t);
  re = 0.512 * cos(turn) - 0.262 * cos(2 * turn); im = 0.512 * sin(turn) - 0.262 * sin(2 * turn);
  p = 1.4 * u + 0.85 * v; q = 1.4 * v - 0.85 * u; size = 0; steps = 0;
  repeat 150 { next = p * p - q * q + re; q = 2 * p * q + im; p = next; size = p * p + q * q; steps += 1; until size > 256 };

  // The last size tells how far through its last step a pixel escaped, which smooths the bands away.
  depth = size > 256 ? sqrt(max(0, steps - log2(log2(size)) + 1) / 150) : 1;
  hue = 0.55 + 0.45 * cos(2 * pi * (0.8 * depth + 0.13 * c + 0.3 + 0.02 * t));
  hue * smoothstep(0, 0.5, depth) * (1.25 - depth * depth)]
  -> [#out window, title Julia]

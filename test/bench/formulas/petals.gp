// A flower of seven petals that opens and closes.
[inlet] -> shader = [#shade
  s = $f2 * 0.03; d = sqrt(u * u + v * v); rim = 0.3 + 0.1 * sin(s) * cos(7 * atan2(v, u) + s);
  inside = smoothstep(0.01, 0, d - rim); mix(r, 1 - d, inside); mix(g, 0.2 + d, inside); mix(b, 0.5, inside)] -> [outlet]
[inlet] -> shader:1

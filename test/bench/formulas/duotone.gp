// Shadows and highlights in two inks.
[inlet] -> shader = [#shade
  level = 0.3 * r + 0.59 * g + 0.11 * b; part = smoothstep(0.1, 0.9 - $f2 * 0.002, level);
  mix(0.1, 1, part); mix(0.05, 0.85, part); mix(0.4, 0.5, part)] -> [outlet]
[inlet] -> shader:1

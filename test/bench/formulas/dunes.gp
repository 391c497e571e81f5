// Ridges of sand, lit from the side.
[inlet] -> shader = [#shade
  s = $f2 * 0.02; h = sin(u * 9 + 2 * sin(v * 5 + s)) + 0.5 * sin(v * 17 + u * 6 - s);
  (0.55 + 0.3 * h - 0.2 * abs(h)) * (1.1 - 0.3 * c)] -> [outlet]
[inlet] -> shader:1

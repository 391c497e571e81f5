// Saturation and contrast, more for the duller colours.
[inlet] -> shader = [#shade
  top = max(r, max(g, b)); grey = 0.3 * r + 0.59 * g + 0.11 * b;
  boost = 1 + $f2 * 0.02 * (1 - top + min(r, min(g, b)));
  smoothstep(0, 1, mix(grey, $f1, boost))] -> [outlet]
[inlet] -> shader:1

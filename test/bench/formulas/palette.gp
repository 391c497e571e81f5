// False colours from a cosine palette of the brightness.
[inlet] -> shader = [#shade
  level = 0.3 * r + 0.59 * g + 0.11 * b + $f2 * 0.01;
  0.5 + 0.5 * cos(6.2832 * (level + c * 0.33))] -> [outlet]
[inlet] -> shader:1

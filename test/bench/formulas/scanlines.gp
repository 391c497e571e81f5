// An old screen: lines, a rolling bar and dark corners.
[inlet] -> shader = [#shade
  lines = 0.85 + 0.15 * sin(v * 900); bar = 1 + 0.1 * sin(v * 6 - $f2 * 0.1);
  $f1 * lines * bar * clamp(1.2 - u * u * 0.7 - v * v * 1.5, 0, 1)] -> [outlet]
[inlet] -> shader:1

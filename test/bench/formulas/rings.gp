// Ripples from two moving sources, which light the picture.
[inlet] -> shader = [#shade
  s = $f2 * 0.05; p = u - 0.3 * sin(s); q = v - 0.2 * cos(s);
  wave = sin(40 * sqrt(p * p + q * q) - 3 * s) + sin(33 * sqrt((u + p) * (u + p) + q * q) + s);
  $f1 * (0.75 + 0.125 * wave)] -> [outlet]
[inlet] -> shader:1

// A soft spot that wanders, with colour only inside it.
[inlet] -> shader = [#shade
  s = $f2 * 0.03; p = u - 0.5 * sin(s); q = v - 0.2 * sin(2 * s);
  spot = smoothstep(0.4, 0.2, sqrt(p * p + q * q)); mix(0.15 * (r + g + b), $f1, spot)] -> [outlet]
[inlet] -> shader:1

// Two sets of circles that drift past each other.
[inlet] -> shader = [#shade
  s = $f2 * 0.02; p = u - 0.4 * cos(s); q = u + 0.4 * sin(s * 0.7);
  0.5 + 0.5 * sin(120 * sqrt(p * p + v * v) + c * 0.6) * cos(110 * sqrt(q * q + v * v))] -> [outlet]
[inlet] -> shader:1

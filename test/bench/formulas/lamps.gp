// Three soft lights that wander over the picture.
[inlet] -> shader = [#shade
  s = $f2 * 0.02; p1 = u - 0.5 * sin(s); q1 = v - 0.2; p2 = u + 0.4; q2 = v - 0.3 * cos(s); p3 = u - 0.2 * cos(s); q3 = v + 0.3 * sin(s);
  r * (0.3 + exp(-9 * (p1 * p1 + q1 * q1))); g * (0.3 + exp(-7 * (p2 * p2 + q2 * q2))); b * (0.3 + exp(-5 * (p3 * p3 + q3 * q3)))] -> [outlet]
[inlet] -> shader:1

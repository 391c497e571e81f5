// A turning spiral of five arms, around a centre that drifts.
[inlet] -> shader = [#shade
  s = $f2 * 0.04; p = u + 0.1 * sin(s); d = sqrt(p * p + v * v);
  arm = 0.5 + 0.5 * cos(5 * atan2(v, p) + 24 * d - s);
  mix(r, arm, 0.5); mix(g, arm * d, 0.5); mix(b, 1 - arm, 0.5)] -> [outlet]
[inlet] -> shader:1

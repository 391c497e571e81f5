// A ball that is lit from a moving side, with a highlight.
[inlet] -> shader = [#shade
  s = $f2 * 0.03; p = u * 2.4; q = v * 2.4; inside = 1 - p * p - q * q; n = sqrt(max(inside, 0));
  lit = max(p * sin(s) - 0.5 * q + n * cos(s), 0) * 0.89; l2 = lit * lit; l8 = l2 * l2 * l2 * l2;
  mix($f1, lit * (0.7 - 0.2 * c) + 0.4 * l8 * l8, smoothstep(0, 0.02, inside))] -> [outlet]
[inlet] -> shader:1

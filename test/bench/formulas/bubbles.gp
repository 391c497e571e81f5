// A grid of lit bubbles whose sizes breathe.
[inlet] -> shader = [#shade
  s = $f2 * 0.05; p = u * 8; q = v * 8; dp = p - floor(p) - 0.5; dq = q - floor(q) - 0.5;
  size = 0.3 + 0.15 * sin(floor(p) * 1.7 + floor(q) * 2.3 + s); d = sqrt(dp * dp + dq * dq) / size;
  mix($f1, 0.6 - dp - dq * (1 + c * 0.3), smoothstep(1, 0.9, d))] -> [outlet]
[inlet] -> shader:1

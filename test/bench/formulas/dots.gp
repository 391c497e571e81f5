// Dots on a turning screen, as large as the picture is dark.
[inlet] -> shader = [#shade
  s = $f2 * 0.003; p = (u * cos(s) - v * sin(s)) * 90; q = (u * sin(s) + v * cos(s)) * 90;
  dp = p - floor(p) - 0.5; dq = q - floor(q) - 0.5; ink = 0.7 * sqrt(1.01 - 0.3 * r - 0.59 * g - 0.11 * b);
  smoothstep(-0.05, 0.05, sqrt(dp * dp + dq * dq) - ink)] -> [outlet]
[inlet] -> shader:1

// A chequered tunnel that sways.
[inlet] -> shader = [#shade
  s = $f2 * 0.02; p = u - 0.2 * sin(s); q = v - 0.1 * cos(s); d = sqrt(p * p + q * q) + 0.02;
  along = 0.6 / d + s; around = atan2(q, p) * 2.546;
  check = (along - floor(along) - 0.5) * (around - floor(around) - 0.5);
  smoothstep(-0.01, 0.01, check) * min(2 * d, 1) * (1 - 0.25 * c)] -> [outlet]
[inlet] -> shader:1

// A plane that is mirrored and inverted four times.
[inlet] -> shader = [#shade
  k = 0.6 + $f2 * 0.002; m0 = u * u + v * v + 0.01;
  p1 = abs(u) / m0 - k; q1 = abs(v) / m0 - 0.5; m1 = p1 * p1 + q1 * q1 + 0.01;
  p2 = abs(p1) / m1 - k; q2 = abs(q1) / m1 - 0.5; m2 = p2 * p2 + q2 * q2 + 0.01;
  p3 = abs(p2) / m2 - k; q3 = abs(q2) / m2 - 0.5; m3 = p3 * p3 + q3 * q3 + 0.01;
  p4 = abs(p3) / m3 - k; q4 = abs(q3) / m3 - 0.5;
  abs(p4) * 0.5; abs(q4) * 0.5; m3 * 0.2] -> [outlet]
[inlet] -> shader:1

// Three steps toward the cube roots of one.
[inlet] -> shader = [#shade
  k = 1 + $f2 * 0.002; p0 = u * 2; q0 = v * 2; m0 = p0 * p0 + q0 * q0 + 0.001;
  p1 = 0.667 * p0 + k * (p0 * p0 - q0 * q0) / (3 * m0 * m0); q1 = 0.667 * q0 - k * 2 * p0 * q0 / (3 * m0 * m0); m1 = p1 * p1 + q1 * q1 + 0.001;
  p2 = 0.667 * p1 + k * (p1 * p1 - q1 * q1) / (3 * m1 * m1); q2 = 0.667 * q1 - k * 2 * p1 * q1 / (3 * m1 * m1); m2 = p2 * p2 + q2 * q2 + 0.001;
  p3 = 0.667 * p2 + k * (p2 * p2 - q2 * q2) / (3 * m2 * m2); q3 = 0.667 * q2 - k * 2 * p2 * q2 / (3 * m2 * m2);
  0.4 + 0.4 * p3; 0.5 + 0.4 * q3; 0.5 - 0.4 * q3] -> [outlet]
[inlet] -> shader:1

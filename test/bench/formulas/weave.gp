// Threads that pass over and under.
[inlet] -> shader = [#shade
  s = $f2 * 0.01; p = u * 14 + s; q = v * 14 + 0.3 * sin(u * 5 + s); fp = p - floor(p); fq = q - floor(q);
  odd = (floor(p) + floor(q)) * 0.5; odd2 = (odd - floor(odd)) * 2;
  mix(4 * fp * (1 - fp), 4 * fq * (1 - fq), odd2) * (0.9 - 0.25 * c)] -> [outlet]
[inlet] -> shader:1

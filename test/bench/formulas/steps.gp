// Posterised colours with soft steps.
[inlet] -> shader = [#shade
  n = 4 + $f2 * 0.05; scaled = $f1 * n; whole = floor(scaled);
  (whole + smoothstep(0.3, 0.7, scaled - whole)) / n] -> [outlet]
[inlet] -> shader:1

// Puts a gradient wherever the picture is near one colour.
[inlet] -> shader = [#shade
  dr = r - 0.3; dg = g - 0.5; db = b - 0.7 + $f2 * 0.001;
  matte = smoothstep(0.15, 0.3, sqrt(dr * dr + dg * dg + db * db));
  mix(0.5 + v, r, matte); mix(0.2, g, matte); mix(0.5 + 0.5 * u, b, matte)] -> [outlet]
[inlet] -> shader:1

// Turns a picture into black and white dots, with Bayer's 4 by 4 matrix, which it builds from the 2 by 2 one.
[inlet] -> [#rgb_to_greyscale] -> [#shade i = floor(x * columns); j = floor(y * rows);
  rank = 4 * mod(2 * i + 3 * mod(j, 2), 4) + mod(2 * floor(i / 2) + 3 * mod(floor(j / 2), 2), 4);
  255 * $f1 > 16 * rank + 8.5] -> [outlet]

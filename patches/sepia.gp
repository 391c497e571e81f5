// Tones a picture brown: red, green and blue are each a linear function of the brightness.
[inlet] -> [#rgb_to_greyscale] -> [#shade min(1.133 * r + 0.053, 1); 0.977 * r + 0.014; 0.76 * r] -> [outlet]

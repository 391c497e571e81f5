// Presses a picture into grey metal. The kernel sums to 0, so flat areas come out as the seed.
[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> [#rgb_to_greyscale] -> [#convolve (3 3 # -2 -1 0 -1 0 1 0 1 2), seed 128, edge clamp] -> [#clip] -> colour:1

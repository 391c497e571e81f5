// Presses a picture into grey metal. The kernel sums to 0, so flat areas come out as the grey that is added.
[inlet] -> [#bleed] -> colour = [keep-alpha] -> [outlet]
colour:1 -> [#rgb_to_greyscale] -> [#convolve (3 3 # -2 -1 0 -1 0 1 0 1 2), edge clamp] -> grey = [# +] -> [#clip]
  -> colour:1
[#white] -> [expr $f1 * 128 / 255] -> grey:1

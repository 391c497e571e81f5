// Presses a picture into grey metal. The kernel sums to 0, so flat areas come out as the grey that is added.
[inlet] -> [#bleed] -> [#rgb_to_greyscale] -> colour = [keep-alpha] -> [outlet]
colour:1 -> picture = [#t] -> [#convolve (3 3 # -2 -1 0 -1 0 1 0 1 2), edge clamp] -> grey = [# +]
  -> levels = [#depth] -> colour:1
picture:1 -> white = [#white] -> levels:2
white -> [expr $f1 * 128 / 255] -> grey:1

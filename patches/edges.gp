// Keeps the outlines of a picture: how fast its brightness changes, down and across.
param gain = 4

[inlet] -> [#bleed] -> [#rgb_to_greyscale] -> colour = [keep-alpha] -> [outlet]

// [t] fires from right to left, so the sum has its right operand when the left one comes.
colour:1 -> grey = [t a a a] -> [#convolve (3 1 # -1 0 1), edge clamp] -> [# abs] -> sum = [# +] -> [# * $gain]
  -> levels = [#depth] -> colour:1
grey:1 -> [#convolve (1 3 # -1 0 1), edge clamp] -> [# abs] -> sum:1
grey:2 -> [#white] -> levels:2

// Keeps the outlines of a picture: how fast its brightness changes, down and across.
param gain = 4

[inlet] -> [#bleed] -> colour = [keep-alpha] -> [outlet]

// [#t] fires from right to left, so the sum has its right operand when the left one comes.
colour:1 -> [#rgb_to_greyscale] -> both = [#t]
both:1 -> [#convolve (1 3 # -1 0 1), edge clamp] -> [# abs] -> sum:1
both -> [#convolve (3 1 # -1 0 1), edge clamp] -> [# abs] -> sum = [# +] -> [# * $gain] -> clip = [#clip]
  -> colour:1
[#white] -> clip:2

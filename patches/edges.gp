// Keeps the outlines of a picture: how fast its brightness changes, down and across.
param gain = 4

both = [#t]
sum = [# +]

[inlet] -> [#rgba_to_rgb] -> [#rgb_to_greyscale] -> both
both:1 -> [#convolve (1 3 # -1 0 1), edge clamp] -> [# abs] -> sum:1
both -> [#convolve (3 1 # -1 0 1), edge clamp] -> [# abs] -> sum
  -> [# * $gain] -> [#clip] -> [outlet]

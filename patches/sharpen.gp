// Sharpens a picture: each pixel moves away from its four neighbours. [#depth] clips to the picture's white.
[inlet] -> [#bleed] -> picture = [#t] -> [#convolve (3 3 # 0 -1 0 -1 5 -1 0 -1 0), edge clamp] -> levels = [#depth]
  -> [outlet]
picture:1 -> [#white] -> levels:2

// Sharpens a picture: each pixel moves away from its four neighbours.
[inlet] -> [#bleed] -> [#convolve (3 3 # 0 -1 0 -1 5 -1 0 -1 0), edge clamp] -> clip = [#clip] -> [outlet]
[#white] -> clip:2

// Tones a picture brown. [#inner] multiplies each pixel by a matrix: here, from one channel to three, in 256ths.
[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> [#rgb_to_greyscale] -> [#inner (1 3 # 290 250 195)] -> [# >> 8] -> tint = [# +] -> clip = [#clip]
  -> colour:1

[loadbang] -> [msg 14 4 0] -> [#from_8bit] -> tint:1
[#white] -> clip:2

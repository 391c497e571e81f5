// Writes a line of text in the bottom right corner, sized to the picture.
param text = "© gridpatch"
param opacity = 170

[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> [#greyscale_to_rgb] -> picture = [t a b a] -> draw = [#draw_image put, alpha 1] -> colour:1

picture:2 -> [#dim] -> [#slice 0 2] -> size = [#t] -> corner:1
size:1 -> [#fold min] -> [# / 160] -> [# max 1] -> zoom:1

// White letters on black become white, with the ink as its alpha.
picture:1 -> [msg symbol "$text"] -> [#text_to_image] -> [#border (4 4) (4 4)] -> zoom = [#scale_by]
  -> [#rgb_to_greyscale] -> [#inner (1 4 # 0 0 0 $opacity)] -> [# / 255] -> white = [# +] -> label = [#t]
[#white] -> [#outer * (1 1 1 0)] -> white:1
label:1 -> draw:1
label -> [#dim] -> [#slice 0 2] -> corner = [# inv+] -> draw:2

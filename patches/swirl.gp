// Twists the middle of a picture. [#remap_image] asks where each pixel is to come from.
param degrees = 150

[inlet] -> [#premultiply f] -> picture = [#t] -> remap = [#remap_image] -> [#unpremultiply i] -> [outlet]
picture:1 -> [#dim] -> [#slice 0 2] -> [#cast f] -> middle = [# / 2] -> polar:1
middle -> flat:1
middle -> [#fold min] -> twist:1

// c2p and p2c go between (y x) and (radius angle), around their right operand.
remap:1 -> [#cast f] -> polar = [# c2p] -> both = [#t] -> turn = [# +] -> flat = [# p2c] -> remap:1
both:1 -> [#inner (2 2 # 0 1 0 0)] -> twist = [# /] -> [#expr max(0, 1 - $f1) ** 2 * ${degrees}]
  -> [# * (0 100)] -> turn:1

// Draws how often each level of red, green and blue occurs in a picture.
param height = 144

[inlet] -> [#depth 8] -> [#rgba_to_rgb] -> [#histogram] -> [#cast f] -> [# sqrt] -> counts = [t b a a]
counts:2 -> [#ravel] -> [#fold max] -> scale:1
counts:1 -> [# * $height] -> scale = [# /] -> [#cast i] -> bars:1
counts -> [#for $height 0 -1] -> bars = [#outer <=] -> [# * 215] -> [# + 25] -> [#from_8bit] -> [outlet]

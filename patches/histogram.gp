// Draws how often each level of red, green and blue occurs, among 160 by 160 pixels from all over a picture.
param height = 144

[loadbang] -> [#for 0 256] -> matches:1

// [#outer ==] compares every value with every level, and [#fold +] counts the matches.
[inlet] -> [#rgba_to_rgb] -> [#greyscale_to_rgb] -> [#scale_to 160 160] -> [#to_8bit] -> [#redim 25600 3]
  -> matches = [#outer ==] -> [#fold + (3 256 #)] -> [#transpose] -> [#cast f] -> [# sqrt] -> counts = [t b a a]

counts:2 -> [#ravel] -> [#fold max] -> scale:1
counts:1 -> [# * $height] -> scale = [# /] -> [#cast i] -> bars:1
counts -> [#for $height 0 -1] -> bars = [#outer <=] -> [# * 215] -> [# + 25] -> [#from_8bit] -> [outlet]

// Darkens the corners. A mask is a formula of positions, and [#for] makes the positions.
param strength = 0.8

[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> picture = [#t] -> shade = [#expr $f1 * $f2 >> 8] -> colour:1

picture:1 -> [#dim] -> dims = [t b a] -> places = [#for (0 0 0) (1 1 1)]
dims:1 -> places:1
dims:1 -> [#cast f] -> scale:1

// From 0 in the middle to 1 in a corner; the channel counts for nothing.
places -> [#cast f] -> scale = [# /] -> [# sq- 0.5] -> [#inner (2 2 0)]
  -> [#expr max(0, 256 - 256 * ${strength} * $f1)] -> [#cast i] -> shade:1

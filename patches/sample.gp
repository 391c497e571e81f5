// Draws sample.jpg: hills under a low sun, from nothing but the position of each pixel.
param out = sample.jpg

// The sky fades from blue to orange, and each ridge is a sum of waves.
def sky
  [inlet] -> [#inner (2 3 # 0.75 0.3 -0.2 0 0 0)] -> [# + (40 70 170)] -> [outlet]
end

def ridge
  param height
  param phase
  [inlet] -> [#inner (2 4 # 1 0 0 0 0 0.011 0.029 0.083)] -> [# + (0 $phase $phase $phase)] -> waves
  waves = [#t]
  level = [# >]
  waves:1 -> [# sin] -> [#inner (4 1 # 0 22 9 3), seed $height] -> level:1
  waves -> [#inner (4 1 # 1 0 0 0)] -> level -> [outlet]
end

// Paints a colour where the mask at inlet 1 is 1.
def paint
  param colour
  [inlet] -> mix = [#expr $f1 + $f2 * ($f3 - $f1)]
  [inlet] -> [#greyscale_to_rgb] -> mix:1
  mix:2 <- $colour
  mix -> [outlet]
end

positions = [#for (0 0) (360 640)]
positions -> [#cast f] -> place = [t a a]
place:1 -> [# - (170 430)] -> [# sq- 0] -> [#inner (2 1 # 1)] -> [#expr min(1, 2000 / ($f1 + 1)) ** 2] -> sun:1
place:1 -> [ridge 215 1] -> far:1
place:1 -> [ridge 262 4] -> middle:1
place:1 -> [ridge 315 8.5] -> near:1
place -> [sky] -> sun = [paint (255 240 190)] -> far = [paint (150 95 125)] -> middle = [paint (85 65 105)]
  -> near = [paint (30 35 60)] -> [#spread 7] -> [#clip] -> [#out $out]
positions <- bang

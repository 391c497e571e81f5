// Video feedback: each frame is the last one, turned, enlarged and faded, with a new square drawn on it.
[loadbang] -> [metro 33] -> tick = [t b b] -> last = [#store (360 480 3 #)] -> remap = [#remap_image]
  -> [# *>>8 252] -> square = [#draw_rect put 0 (2 2 # 164 224 196 256)] -> last:1
square -> [#out window, title Zoom]

// A map of floats is sampled between the pixels.
remap:1 -> [#cast f] -> [# - (180 240)] -> [#rotate 500] -> [# * 0.93] -> [# + (180 240)] -> remap:1

// Three sines, a third of a turn apart, go round the colour wheel.
tick:1 -> count = [f] -> angle = [+ 2300] -> count:1
angle -> [#outer + (0 12000 24000)] -> [# sin* 127] -> [# + 128] -> square:1

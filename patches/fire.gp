// Fire: heat rises, spreads and cools, over a row of random embers.
[loadbang] -> [metro 25] -> tick = [t b b] -> heat = [#store (120 160 1 #)]
tick:1 -> [msg 3 40 1 # 2] -> [# rand] -> [# * 330] -> [#scale_by (1 4)] -> embers:1

// Each cell takes the mean of four below it, less a little.
heat -> embers = [#draw_image put 0 (117 0)] -> [#convolve (5 3 # 0 0 0 0 0 0 0 0 0 1 1 1 0 1 0), edge clamp]
  -> [#spread 24] -> [# - 6] -> [# / 4] -> cooled = [# max 0] -> heat:1

// Red comes first, then green, then blue.
cooled -> [#inner (1 3 # 3 3 3)] -> [# - (0 230 480)] -> [#clip] -> [#scale_to (480 640) smoothly]
  -> [#out window, title Fire]

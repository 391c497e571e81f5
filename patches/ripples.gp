// Rain on water. The wave equation needs the two frames before, and the slopes bend and light the picture beneath.
[loadbang] -> [#in sample.jpg] -> floor:1
[loadbang] -> [metro 20] -> now = [#store (180 320 1 #)] -> step = [t b a a a]

// Now and then a drop falls at a random place.
[loadbang] -> [metro 240] -> fall = [t b b] -> [#store (3 3 1 # 9000)] -> drop:1
fall:1 -> [msg 180 320] -> [# rand] -> drop:2

// The next height is twice the mean around a point, less the last height, and a little damped.
step:3 -> [#convolve (3 3 # 1 2 1 2 4 2 1 2 1)] -> [# / 8] -> wave = [# -] -> [#expr $f1 * 63 / 64]
  -> drop = [#draw_image + (1 1 1 #)] -> now:1
step:2 -> wave:1
step -> [msg 1 1 1 #] -> drop:1

step:1 -> [#scale_to (360 640) smoothly] -> height = [t b a a]
height:2 -> [#convolve (1 3 # -1 0 1)] -> across = [# / 30] -> slopes:1
across -> [#greyscale_to_rgb] -> lit:1
height:1 -> [#convolve (3 1 # -1 0 1)] -> [# / 30] -> slopes = [#join] -> bent:1
height -> [#for (0 0) (360 640)] -> bent = [# +] -> [#clip 0 (359 639)] -> floor = [#store] -> lit = [# +] -> [#clip]
  -> [#out window, title Ripples]

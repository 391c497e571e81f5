// The Mandelbrot set. Every pixel goes through z·z + c at once, and the picture sharpens with each step.
[loadbang] -> start = [t b b] -> [metro 40] -> z = [#store (480 640 2 d #)]

// Pairs are (real imaginary), so the matrix swaps y and x as it scales them.
start:1 -> [#for (0 0) (480 640)] -> [#cast d] -> [#inner (2 2 # 0 0.005 0.005 0)] -> [# - (2.25 1.2)] -> c:1
z -> [# C.sq- 0] -> c = [# +] -> next = [#clip -100 100] -> z:1

// A pixel is black while it stays near 0, and then its colour tells for how many steps it did.
next -> [# sq- 0] -> [#inner (2 1 # 1)] -> [# < 4] -> [#cast i] -> inside = [#t] -> steps = [# +] -> steps:1
inside:1 -> escaped:1
steps -> escaped = [#expr $f2 ? 0 : $f1 + 1] -> [#inner (1 3 # 330 520 1100)] -> [# % 18000] -> [# sin* 255]
  -> [#out window, title Mandelbrot]

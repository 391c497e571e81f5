// Marbled paper: noise displaces stripes, and [#warp] stirs the result with more.
param rows = 720
param columns = 1280

screen = [#canvas $rows $columns] -> [#osc 9 0.1 0] -> [#shade r * r; 0.1 + 0.65 * r; 0.25 + 0.6 * sqrt(r) - 0.15 * r * r]
  -> combed = [#modulate 0.25]
  -> [#warp y + 0.8 * (noise(1.6 * u, 1.6 * v, 0.05 * t) - 0.5); x + 0.4 * (noise(1.4 * u, 1.4 * v + 9, 0.04 * t) - 0.5), edge mirror]
  -> [#out window, title Marble]
screen -> [#noise 5 0.08] -> combed:1

// Light on the floor of a pool: the borders of drifting cells, bent by the water.
param rows = 720
param columns = 1280

screen = [#canvas $rows $columns] -> [#cells 5 0.12] -> water = [#modulate 0.18]
  -> [#shade light = (1.12 - r) ** 4; 0.9 * light; 0.5 - 0.28 * y + light; 0.68 - 0.2 * y + 0.7 * light]
  -> [#out window, title Pool]
screen -> [#noise 3.5 0.35] -> water:1

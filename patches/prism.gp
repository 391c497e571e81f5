// Stripes through a kaleidoscope, bent by noise and fed back.
param rows = 720
param columns = 1280

screen = [#canvas $rows $columns] -> [#osc 7 0.2 0.12] -> [#kaleidoscope 5] -> bent = [#modulate 0.12]
  -> [#feedback 0.7, zoom 1.02, angle 60] -> [#out window, title Prism]
screen -> [#noise 3] -> bent:1

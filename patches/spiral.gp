// One thin triangle, and its echoes: feedback enlarges, turns and recolours each a little more.
param rows = 720
param columns = 1280

screen = [#canvas $rows $columns] -> [#shape 3 0.17] -> outline = [#blend difference] -> [#shade r; 0.35 * g; 0.6 * b]
  -> turn = [#transform, edge zero] -> [#feedback 0.98, zoom 1.09, angle 350, hue 1300, mode lighten]
  -> [#out window, title Spiral]
screen -> [#shape 3 0.16] -> outline:1
screen:1 -> [expr 9000 * sin($f1 * 0.5)] -> turn:1
screen:1 -> [expr 0.55 + 0.2 * sin($f1 * 1.3)] -> turn:2

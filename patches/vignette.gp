// Darkens the corners. x and y run from 0 to 1 across and down.
param strength = 0.8

[inlet] -> [#shade $f1 * max(0, 1 - 2 * ${strength} * ((x - 0.5) ** 2 + (y - 0.5) ** 2))] -> [outlet]

// A flight down a tunnel. [#warp] wraps a flat pattern around it: depth is one over the distance from the middle.
param rows = 720
param columns = 1280

[#canvas $rows $columns] -> [#shade (0.55 + 0.45 * cos(2 * pi * (y + c / 4))) * abs(sin(12 * pi * x) * sin(4 * pi * y)) ** 0.6]
  -> [#warp 0.16 / hypot(u, v) + 0.3 * t; atan2(v, u) / (2 * pi) + 0.03 * sin(0.4 * t) / hypot(u, v)]
  -> [#shade $f1 * smoothstep(0.03, 0.45, hypot(u, v))] -> [#out window, title Tunnel]

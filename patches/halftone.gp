// Printer's dots in three inks, whose sizes follow slow noise.
param rows = 720
param columns = 1280

[#canvas $rows $columns] -> [#noise 1.7 0.15] -> [#shade
    turn = 0.26 + 0.52 * c;
    across = fract(26 * (u * cos(turn) + v * sin(turn))) - 0.5;
    down = fract(26 * (v * cos(turn) - u * sin(turn))) - 0.5;
    0.97 - 0.04 * c - 0.85 * smoothstep(0.025, -0.025, sqrt(across * across + down * down) - 1.5 * ($f1 - 0.3))]
  -> [#out window, title Halftone]

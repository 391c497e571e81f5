// Twists the middle of a picture. [#warp] asks where each pixel is to come from.
param degrees = 150

[inlet] -> [#warp turn = max(0, 1 - 2 * hypot(u, v) / min(1, aspect)) ** 2 * ${degrees} * pi / 180;
  0.5 + v * cos(turn) + u * sin(turn); 0.5 + (u * cos(turn) - v * sin(turn)) / aspect] -> [outlet]

// Northern lights over hills, in one formula. What reads only x is computed once for each column.
param rows = 720
param columns = 1280

[#canvas $rows $columns] -> [#shade
    hem = 0.35 + 0.45 * noise(1.1 * u, 0.15 * t) + 0.04 * sin(5 * u + 0.5 * t);
    rays = noise(22 * u + 4 * sin(2 * u + 0.3 * t), 0.8 * t) * noise(3 * u - 0.2 * t, 7.5);
    high = max(hem - y, 0);
    glow = smoothstep(0.03, -0.02, y - hem) * (0.15 + 3 * rays) / (1 + 60 * high * high);
    sky = smoothstep(0.002, 0, y - 0.76 - 0.2 * noise(2.2 * u, 3.3) - 0.02 * noise(15 * u, 1.5));
    sky * (0.01 + glow * (0.1 + 3.2 * high));
    sky * (0.02 + 0.1 * y + glow * (1 - 2.2 * high));
    sky * (0.08 + 0.16 * y + glow * (0.45 + 2.6 * high))]
  -> [#out window, title Aurora]

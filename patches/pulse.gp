// A tunnel of neon that surges and sways on each beat, and changes its shape with each bar: a setting in quotes is a
// formula. Tap the button in time with the music, or follow a MIDI clock with `bpm=midi`.
param rows = 720
param columns = 1280
param bpm = 120

[bng] -> [tempo $bpm]

[#canvas $rows $columns] -> [#shade
  kick = (1 - fract(beat)) ** 3; depth = 3.5 * log(abs(u) + 0.01) - floor(beat) + kick - beat / 2; ring = floor(depth);
  tube = 1 / (1 + 300 * (fract(depth) - 0.5) ** 2);
  lit = smoothstep(-0.6, 0.2, cos(9 * v / (abs(u) + 0.01) + 2.4 * ring + pi * beat / 2));
  neon = 0.55 + 0.45 * cos(2 * pi * (ring / 9 + c / 3));
  (neon * sqrt(tube) + 0.5 * tube ** 3) * (0.25 + lit) * (0.75 + 0.5 * kick) * smoothstep(0, 0.12, abs(u))]
  -> [#kaleidoscope "pick(beat / 4, 6, 4, 8, 3)"] -> [#transform "800 * sin(pi / 2 * ease(beat))" 1.25]
  -> [#feedback 0.85, mode lighten, zoom 1.01] -> [#out window, title Pulse]

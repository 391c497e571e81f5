// Follows a song to its end: the bass swells a ring, the higher bands ripple it, and each beat changes its colour.
param song = sample.wav
param rows = 720
param columns = 1280
param rate = 60

screen = [#canvas $rows $columns $rate] -> music = [#sound $song, smooth 0.8, gain 1.5] -> bands = [#unpack 4]
screen -> ring = [#shade
    turn = atan2(v, u);
    radius = 0.12 + 0.16 * $f2 + 0.06 * $f3 * sin(6 * turn + 2 * t) + 0.04 * $f4 * sin(17 * turn - 5 * t);
    smoothstep(0.012, 0, abs(sqrt(u * u + v * v) - radius)) * (0.55 + 0.45 * cos($f5 + t / 2 + 2.1 * c))]
  -> trails = [#feedback 0.975, zoom 1.035, angle 40, hue 300, mode lighten] -> [#out window, title Visualizer]

bands -> ring:1
bands:1 -> ring:2
bands:2 -> ring:3
music:2 -> colour = [f] -> next = [+ 2.4] -> colour:1
next -> ring:4
// A live session plays the song again.
music:3 -> [quit offline] -> [msg seek 0] -> music

// Plasma, with a slider. To play it in a browser: gridpatch run plasma --view
[loadbang] -> [metro 33] -> tick = [t b b] -> [#for (0 0) (360 480)]

  // Four plane waves cross, each moving at its own speed, and their sum goes round the colour wheel.
  -> [#inner (2 4 # 90 0 70 -45 0 110 60 130)] -> waves = [# +] -> [# % 36000] -> [# sin* 5000] -> [#fold +]
  -> [#outer + (0 9000 18000)] -> [# sin* 127] -> [# + 128] -> [#out window, title Plasma]

tick:1 -> time = [f] -> later = [+] -> [mod 36000] -> time:1
later -> [#outer * (3 -2 5 -4)] -> waves:1

speed = [hsl 128 15 0 200] -> later:1
speed <- 60

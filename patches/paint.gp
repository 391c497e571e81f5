// Drag in the window to paint, and turn the wheel for another colour.
[loadbang] -> canvas = [#store (360 480 3 # 250 245 230)] -> brush = [#draw_polygon put (200 40 60) (0 2 #)] -> canvas:1
brush -> [#out window, title Paint] -> [route2 position] -> mouse = [#mouse]

// A drag sweeps a slanted nib from the last point to the new one, and a click sweeps it just far enough for a dot.
mouse -> click = [t a a] -> [# + 3] -> point
click:1 -> [# - 3] -> stroke:1
mouse:1 -> point = [t b a a] -> canvas
point:2 -> stroke = [#join 0] -> [#redim 2 2] -> ends = [t b a] -> [msg 4 1 # 0 0 1 1] -> corners = [#store]
  -> [# + (3 -3 -3 3 -3 3 3 -3)] -> brush:2
ends:1 -> corners:1
point:1 -> stroke:1

mouse:7 -> [* 3000] -> hue = [+] -> hue:1
hue -> [#outer + (9000 21000 33000)] -> [# sin* 110] -> [# + 110] -> brush:1

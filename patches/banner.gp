// Words that burn, in any script. Try: gridpatch run banner text="Don’t stop"
param text = gridpatch
param rows = 720
param columns = 1280

screen = [#canvas $rows $columns] -> [#text $text, font serif bold, size 0.24, width 0.8, colour (255 170 60)]
  -> heat = [#modulate 0.03] -> [#feedback 0.96, zoom 1.015, hue -160, mode lighten]
  -> [#text $text, font serif bold, size 0.24, width 0.8, colour (255 250 235), shadow 0.5] -> [#out window, title Banner]
screen -> [#noise 9 1.5] -> heat:1

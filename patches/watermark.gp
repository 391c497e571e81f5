// Writes a line of text in the bottom right corner. Its dark outline shows where the picture is light.
param text = "© gridpatch"
param opacity = 170

[inlet] -> [#text $text, size 6%, anchor bottom-right, width 0.9, colour (255 255 255 $opacity), outline 0.8]
  -> [outlet]

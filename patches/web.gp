// Readies a photograph for the web: fits it in a size, stretches its levels and writes a caption.
param width = 1600
param height = 1600
param caption = "© gridpatch"

[inlet] -> [#fit ($height $width), enlarge 0] -> [#levels auto]
  -> [#text $caption, size 0.04, anchor bottom-right, width 0.9, shadow 0.7] -> [outlet]

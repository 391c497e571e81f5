// Readies a photograph for the web: shrinks it to fit a size, and drops private metadata.
// Try: gridpatch batch web photos -o site caption="© Ada" levels=1
param width = 1600
param height = 1600
param caption = ""
param levels = 0

[inlet] -> [#fit ($height $width), enlarge 0] -> [#levels, auto $levels]
  -> [#text $caption, size 4%, anchor bottom-right, width 0.9, shadow 0.7] -> [outlet]
[metadata public]

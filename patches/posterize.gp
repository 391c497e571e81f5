// Leaves a few levels in each channel. Try: gridpatch apply posterize in.jpg out.png levels=3
param levels = 5

[inlet] -> [#posterize $levels] -> [outlet]

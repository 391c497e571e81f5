// Leaves a few levels in each channel. Try: gridpatch apply posterize in.jpg out.png levels=3
param levels = 5

[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> [#to_8bit] -> [#posterize $levels] -> [#from_8bit] -> colour:1

// Turns a picture into black and white dots. [#store] wraps its indices, so a small table tiles the whole picture.
[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> [#to_8bit] -> [#rgb_to_greyscale] -> grey = [#t] -> above = [# >] -> [# * 255] -> [#from_8bit] -> colour:1

grey:1 -> [#dim] -> [#slice 0 2] -> size = [t b a] -> places = [#for (0 0) (1 1)]
size:1 -> places:1
places -> [#store (4 4 # 0 8 2 10 12 4 14 6 3 11 1 9 15 7 13 5)] -> [# * 16] -> [# + 8] -> above:1

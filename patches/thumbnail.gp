// Scales a picture to a width, keeping its shape. It leaves out where the picture was taken.
param width = 320

[inlet] -> [#fit (0 $width)] -> [outlet]
[metadata public]

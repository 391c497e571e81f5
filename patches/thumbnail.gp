// Scales a picture to a width, keeping its shape.
param width = 320

[inlet] -> [#scale_to (0 $width) smoothly] -> [outlet]

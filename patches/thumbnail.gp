// Scales a picture to a width, keeping its shape.
param width = 320

[inlet] -> [#premultiply f] -> [#scale_to (0 $width) smoothly] -> [#unpremultiply i] -> [outlet]

// Scales a picture to a width, keeping its shape. It drops private metadata, such as the GPS position.
param width = 320

[inlet] -> [#fit (0 $width)] -> [outlet]
[metadata public]

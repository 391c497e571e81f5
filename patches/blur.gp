// Blurs a picture with a Gaussian that is as strong as three box blurs of this size.
param size = 5

[inlet] -> blur = [#gaussian] -> [outlet]
[loadbang] -> [expr sqrt(max(${size} * ${size} - 1, 0)) / 2] -> blur:1

// Blurs a picture, as much as three box blurs of this size would.
param size = 5

[inlet] -> blur = [#gaussian] -> [outlet]
[loadbang] -> [expr sqrt(max(${size} * ${size} - 1, 0)) / 2] -> blur:1

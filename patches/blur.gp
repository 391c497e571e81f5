// Blurs a picture. Three box blurs in a row come close to a Gaussian one, at a cost that is the same for any size.
param size = 5

[inlet] -> [#premultiply f] -> [#fastblur $size] -> [#fastblur $size] -> [#fastblur $size] -> [#unpremultiply i]
  -> [outlet]

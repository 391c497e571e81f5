// The smallest of filters: each colour is taken from white.
[inlet] -> [#shade 1 - $f1] -> [outlet]

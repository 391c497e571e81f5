// The smallest of filters: each colour is subtracted from white.
[inlet] -> [#shade 1 - $f1] -> [outlet]

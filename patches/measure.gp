// Passes a picture on as it is, and prints its size and its mean colour. In a batch, --report collects them.
[inlet] -> picture = [t a a a a] -> [outlet]
picture:3 -> [#dim] -> [json dims]
picture:2 -> [#white] -> mean:2

// The colour of a pixel counts as much as its alpha.
picture:1 -> [#premultiply f] -> [#stats] -> mean = [#depth] -> [#unpremultiply] -> [json mean]

// Passes a picture on as it is, and prints its size and its mean colour. In a batch, --report collects them.
[inlet] -> picture = [t a a a] -> [outlet]
picture:2 -> [#dim] -> [json dims]
picture:1 -> [#premultiply f] -> [#scale_to (1 1) smoothly] -> [#unpremultiply i] -> [#ravel] -> [json mean]

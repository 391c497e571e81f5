// Follows whatever moves before the camera with a cross. For a film: format=mpeg source=clip.mp4
param format = videodev
param source = 0

// [#camera] finds the first camera by itself, the browser's if need be. Any other source is opened by name.
[loadbang] -> [msg $source] -> first = [route 0]
first:1 -> [msg open $format $source] -> eye
[loadbang] -> [metro 33] -> eye = [#camera] -> frame = [#t] -> mark = [#draw_polygon put (255 40 40)]
  -> [#out window, title Tracking]

// The amount of motion comes first, and shuts the gate if there is too little. [#fade] steadies the cross.
frame:1 -> [#rgb_to_greyscale] -> motion = [#motion_detection 24] -> gate = [spigot]
  -> [#centroid] -> [#fade 2] -> [#make_cross 24] -> mark:2
motion:3 -> [> 5] -> gate:1

// The class names of version 0.1, which win over a patch file of the same name. This list never grows: a patch may
// have a file of its own under any other name, and that file must still win when a built-in class takes the name.
export const RESERVED_NAMES: readonly string[] = `
  # #fold #scan #outer #inner #clip #perspective #complex_sq #convolve #fade #fade_lin #lop_space #expr #fft #for
  #import #pack #cast #ravel #redim #join #transpose #reverse #slice #grade #sort #border #compress #compress2
  #extract_diagonal #reinterval #store #t #change #swap #unpack #to_float #to_f #export #to_list #to_l #export_list
  #to_symbol #to_s #export_symbol #to_literal #dim #type #finished #contrast #posterize #solarize #gamma #spread
  #apply_colormap_channelwise #rgb_to_greyscale #greyscale_to_rgb #rgb_to_rgba #rgba_to_rgb #rgb_to_yuv #yuv_to_rgb
  #hueshift #saturation #checkers #scale_by #downscale_by #scale_to #remap_image #rotate #fastblur #layer #draw_image
  #draw_polygon #draw_rect #make_cross #text_to_image #centroid #moment #motion_detection #delay_image #labelling #in
  #out #camera #window #mouse json print #print display #peephole #see float f int i symbol value v msg pack unpack
  bang b trigger t fork route route2 select sel spigot oneshot gf/oneshot shunt demux moses range change swap until
  for send s receive r loadbang quit args makefilename plotter_control + - * / inv+ inv* pow log max min mod div % & |
  << >> && || == != > < >= <= atan2 abs sqrt exp wrap sin cos tan atan mtof ftom clip pingpong random expr list
  foreach listlength listreverse listflatten listelement listsublist listprepend listappend messageprepend
  messageappend listread listfind metro delay del pipe line timer realtime unix_time fps bng tgl toggle hsl hslider
  vsl vslider nbx my_numbox hradio hdl vradio vdl floatatom symbolatom listbox cnv my_canvas #color
`
  .trim()
  .split(/\s+/);

#!/bin/bash
# Runs under with-camera. Records bars.gp to the test driver's output, and leaves in looped.yuyv what its input then sees.
set -eu
# Its HDMI output and input can be joined once their timings and formats agree.
v4l2-ctl -d /dev/video1 --set-output 1 --set-dv-bt-timings index=0
v4l2-ctl -d /dev/video0 --set-input 3 --set-dv-bt-timings index=0
v4l2-ctl -d /dev/video0 --set-fmt-video width=640,height=480,pixelformat=YUYV --set-ctrl osd_text_mode=2,loop_video=1
"$@" run bars.gp --record /dev/video1 --framerate 2 &
for try in $(seq 90); do
  sleep 1
  v4l2-ctl -d /dev/video0 --stream-mmap --stream-skip 3 --stream-count 1 --stream-to looped.yuyv 2>/dev/null
  # Until frames come, the input shows noise, and not eight colours.
  [ "$(od -An -tx4 -w4 looped.yuyv | sort -u | wc -l)" -ne 8 ] || break
done
kill %1
wait %1 || echo $? >status.txt

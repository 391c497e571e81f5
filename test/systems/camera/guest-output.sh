#!/bin/bash
# Runs under with-camera. Records bars.gp to a virtual camera, and leaves a frame from that camera in looped.yuyv.
# The output of the kernel's test driver cannot serve: it refuses every write(), which is how FFmpeg feeds a device.
set -eu
busybox insmod /run/job/v4l2loopback.ko video_nr=10 exclusive_caps=1
"$@" run bars.gp --record /dev/video10 --framerate 2 &
# It becomes a camera once something feeds it.
until v4l2-ctl -d /dev/video10 --info | grep -q 'Video Capture'; do kill -0 %1; sleep 1; done
v4l2-ctl -d /dev/video10 --stream-mmap --stream-skip 2 --stream-count 1 --stream-to looped.yuyv
kill %1
wait %1 || echo $? >status.txt

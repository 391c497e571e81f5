"""usage: measure.py PICTURE WORKLOAD RESULT.npy   prints the fastest peer and its milliseconds per frame, as JSON"""
import json
import sys
import time

sys.dont_write_bytecode = True
import numpy as np
import peers

WARM, FRAMES = 10, 60

times = {}
for peer, frame in getattr(peers, sys.argv[2])():
    np.save(sys.argv[3], np.int32([frame(number) for number in range(WARM + 1)][-1]))
    began = time.perf_counter()
    for number in range(WARM, WARM + FRAMES):
        frame(number)
    times[peer] = (time.perf_counter() - began) * 1000 / FRAMES
print(json.dumps(min(times.items(), key=lambda pair: pair[1])))

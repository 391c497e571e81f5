"""usage: measure.py PICTURE WORKLOAD.gp RESULT.npy   prints the fastest peer and its milliseconds per frame, as JSON"""
import json
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
import formula
import kit
import numpy as np
import peers

WARM, FRAMES = 10, 60

path = Path(sys.argv[2])
rivals = {}
for kit.LANES in 32, 64:
    found = getattr(peers, path.stem)() if path.parent.name == "moving" else [("Halide", formula.halide(path))]
    rivals |= {f"Halide by {kit.LANES}" if peer == "Halide" else peer: frame for peer, frame in found}

times = {}
for peer, frame in rivals.items():
    np.save(sys.argv[3], np.int32([frame(number) for number in range(WARM + 1)][-1]))
    began = time.perf_counter()
    for number in range(WARM, WARM + FRAMES):
        frame(number)
    times[peer] = (time.perf_counter() - began) * 1000 / FRAMES
print(json.dumps(min(times.items(), key=lambda pair: pair[1])))

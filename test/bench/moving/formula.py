"""Compiles the `#shade` formula of a workload with Halide: one vector loop, with the names that channels share computed once."""
import re

import halide as hl
from kit import COLUMNS, ROWS, byte, c, compiled, floats, pixel, quick_atan2, quick_cos, quick_sin, t, x, y


def smoothstep(low, high, value):
    part = hl.clamp((value - low) / (high - low), 0, 1)
    return part * part * (3 - 2 * part)


def channel(index):
    return hl.f32(pixel(x, y, index)) * floats(1 / 255)


def halide(path):
    text = re.search(r"\[#shade(.*?)\]", path.read_text(), re.S)[1].replace("$", "")
    text = re.sub(r"(?<![\w.])(\d+\.?\d*)", r"floats(\1)", " ".join(text.split()))
    names = dict(
        floats=floats, sin=quick_sin, cos=quick_cos, atan2=quick_atan2, exp=hl.fast_exp, smoothstep=smoothstep,
        mix=lambda a, b, part: a + (b - a) * part,
        **{name: getattr(hl, name) for name in "abs sqrt floor min max clamp".split()},
        u=(hl.f32(x) + floats(0.5 - COLUMNS / 2)) * floats(1 / ROWS), v=(hl.f32(y) + floats(0.5 - ROWS / 2)) * floats(1 / ROWS),
        r=channel(0), g=channel(1), b=channel(2), f1=channel(c), f2=hl.f32(t), c=hl.f32(c),
    )
    results = []
    for statement in text.split(";"):
        name, _, formula = statement.rpartition("=")
        value = eval(formula.strip(), dict(names))
        if name:
            names[name.strip()] = value
        else:
            results.append(value)
    value = results[0] if len(results) == 1 else hl.mux(c, results)
    return compiled(byte(value * 255 + floats(0.5)))

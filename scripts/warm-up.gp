// Goes once through the language, the scheduler and the engine, so that their compiled code can be kept.
param gain = 2

[loadbang] -> [delay 0] -> [msg 32 32 3 # 1 2 3] -> [#convolve (3 3 # 1)] -> [# * $gain] -> [#clip] -> [#store]:1

// Conway's Game of Life. A loop through [#store] makes each frame from the one before.
[loadbang] -> [msg 120 160 1 # 2] -> [# rand] -> world:1
[loadbang] -> [metro 50] -> world = [#store]

// With neighbours counted twice and the cell once, a cell lives on a sum of 5, 6 or 7.
world -> [#convolve (3 3 # 2 2 2 2 1 2 2 2 2)] -> [# abs- 6] -> next = [# <= 1] -> world:1
next -> [#inner (1 3 # 110 235 150)] -> [# + (10 20 30)] -> [#scale_by 4] -> [#out window, title Life]

// Lets a filter leave alpha alone. A picture comes in, and its colour leaves by outlet 1.
// What comes back at inlet 1 gets the alpha again, and leaves by outlet 0.
[inlet] -> picture = [#t] -> there = [shunt 2]
[inlet] -> back = [shunt 2] -> join = [#join] -> whole = [outlet]
colour = [outlet]

// With an odd number of channels there is no alpha, and both shunts take the short way.
picture:1 -> dims = [#dim] -> [#fold put] -> [#to_float] -> odd = [% 2] -> there:1
odd -> back:1
there:1 -> colour
back:1 -> whole

dims -> [# * (1 1 0)] -> last:2
dims -> [# - (0 0 1)] -> others:2
there -> parts = [#t] -> others = [#slice (0 0 0) (0 0 0)] -> colour
parts:1 -> last = [#slice (0 0 -1) (0 0 0)] -> join:1

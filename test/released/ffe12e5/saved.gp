param gain = 3
def twice
  [inlet] -> [# * 2] -> [outlet]
end
ramp = [#for 0 4] -> [twice] -> amplifier = [# * $gain] -> [print ramp]
level = [hsl] -> amplifier:1
words = [msg "two words" 1.5, (2 2 f # 1 2 3 4)] -> [print words]
ramp <- bang
words <- bang

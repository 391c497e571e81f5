// The smallest of filters: [# inv+ 255] takes each value from 255, or under --depth 16 from 65535.
[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> invert = [# inv+ 255] -> colour:1
[#white] -> invert:1

// The smallest of filters: [# inv+ 255] takes each value from 255.
[inlet] -> colour = [keep-alpha] -> [outlet]
colour:1 -> [# inv+ 255] -> colour:1

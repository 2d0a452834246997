x1 0
x2 1
x3 1
x4 0
x5 0
x6 0
x7 1
x8 0

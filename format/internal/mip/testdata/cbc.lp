\Problem name: a

Minimize
OBJROW: 1.50000 x0 + 1.50000 x1 + 1.50000 x2 + 0.25000 x3 -0.10000 x4 + x5 + x6
Subject To
one:  x0 + x1 + x2 = 1
rng:  x2 + 2 x3 + 3 x6 <= 9.50000
rng_low: x2 + 2 x3 + 3 x6 >= 2
def:  -3 x0 - x3 + x4 = 0
empty:  >= -1
Bounds
 0 <= x0 <= 1
 0 <= x1 <= 1
 0 <= x2 <= 1
 -3 <= x3 <= 7
 x4 Free
 2 <= x5 <= 2
Integers
x0 x1 x2 x3 x6 
End

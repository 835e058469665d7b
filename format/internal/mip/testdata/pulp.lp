\* a *\
Maximize
gain: f + 0.25 n - 0.1 t + u + 1.5 x_('a_b',_1) + 1.5 x_('c_d',_2)
 + 1.5 x_('e',_3)
Subject To
_C1: 2 n + 3 u + x_('e',_3) >= 2
_C2: 2 n + 3 u + x_('e',_3) <= 9.5
def: - n + t - 3 x_('a_b',_1) = 0
_dummy: __dummy = 0
empty: __dummy >= -1
one: x_('a_b',_1) + x_('c_d',_2) + x_('e',_3) = 1
Bounds
 __dummy = 0
 f = 2
 -3 <= n <= 7
 t free
 0 <= u
Generals
n
u
Binaries
x_('a_b',_1)
x_('c_d',_2)
x_('e',_3)
End

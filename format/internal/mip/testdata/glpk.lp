\* Problem: a *\

Maximize
 gain: + 1.5 x('a_b') + 1.5 x(c~d) + 1.5 x(e) + 0.25 n - 0.1 t + f + u
\* constant term = 4.5 *\

Subject To
 one: + x('a_b') + x(c~d) + x(e) = 1
 rng: + x(e) + 2 n + 3 u - ~r_3 = 2
 def: - 3 x('a_b') - n + t = -0
 empty: 0 x('a_b') >= -1

Bounds
 0 <= ~r_3 <= 7.5
 0 <= x('a_b') <= 1
 0 <= x(c~d) <= 1
 0 <= x(e) <= 1
 -3 <= n <= 7
 t free
 f = 2

Generals
 x('a_b')
 x(c~d)
 x(e)
 n
 u

End

Optimal - objective value 12.55000000
      0 x['a_b']               0                     1.2
      1 x[c-d]                 1                     1.5
      2 x[e]                   0                     1.5
      3 n                     -3                    0.15
      4 t                     -3                       0
      5 f                      2                       1
      6 u                      5                       1

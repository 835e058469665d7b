* Problem:    a
* Class:      MIP
* Rows:       5
* Columns:    7 (5 integer, 3 binary)
* Non-zeros:  16
* Format:     Free MPS
*
NAME a
ROWS
 N gain
 E one
 E rng
 E def
 G empty
COLUMNS
 M0000001 'MARKER' 'INTORG'
 x['a_b'] gain 1.5 one 1
 x['a_b'] def -3
 x[c-d] gain 1.5 one 1
 x[e] gain 1.5 one 1
 x[e] rng 1
 n gain 0.25 rng 2
 n def -1
 M0000002 'MARKER' 'INTEND'
 t gain -0.1 def 1
 f gain 1
 M0000003 'MARKER' 'INTORG'
 u gain 1 rng 3
 M0000004 'MARKER' 'INTEND'
RHS
 RHS1 one 1 rng 2
 RHS1 empty -1
RANGES
 RNG1 rng 7.5
BOUNDS
 UP BND1 x['a_b'] 1
 UP BND1 x[c-d] 1
 UP BND1 x[e] 1
 LO BND1 n -3
 UP BND1 n 7
 FR BND1 t
 FX BND1 f 2
 PL BND1 u
ENDATA

NAME        a
OBJSENSE
  MAX
ROWS
 N  gain    
 E  one     
 L  rng     
 E  def     
 G  empty   
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    c0        gain      1.5
    c0        one       1
    c0        def       -3
    c1        gain      1.5
    c1        one       1
    c2        gain      1.5
    c2        one       1
    c2        rng       1
    c3        gain      0.25
    c3        rng       2
    c3        def       -1
    MARK0001  'MARKER'                 'INTEND'
    c4        gain      -0.1
    c4        def       1
    c5        gain      1
    MARK0002  'MARKER'                 'INTORG'
    c6        gain      1
    c6        rng       3
    MARK0003  'MARKER'                 'INTEND'
RHS
    RHS_V     gain      -4.5
    RHS_V     one       1
    RHS_V     rng       9.5
    RHS_V     empty     -1
RANGES
    RANGE     rng       7.5
BOUNDS
 BV BOUND     c0      
 BV BOUND     c1      
 BV BOUND     c2      
 LI BOUND     c3        -3
 UI BOUND     c3        7
 FR BOUND     c4      
 FX BOUND     c5        2
 LI BOUND     c6        0
ENDATA

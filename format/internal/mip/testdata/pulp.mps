*SENSE:Maximize
NAME          a
ROWS
 N  gain
 E  one
 G  _C1
 L  _C2
 E  def
 G  empty
COLUMNS
    f         gain       1.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    n         _C1        2.000000000000e+00
    n         _C2        2.000000000000e+00
    n         def       -1.000000000000e+00
    n         gain       2.500000000000e-01
    MARK      'MARKER'                 'INTEND'
    t         def        1.000000000000e+00
    t         gain      -1.000000000000e-01
    MARK      'MARKER'                 'INTORG'
    u         _C1        3.000000000000e+00
    u         _C2        3.000000000000e+00
    u         gain       1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    x_('a_b',_1)  one        1.000000000000e+00
    x_('a_b',_1)  def       -3.000000000000e+00
    x_('a_b',_1)  gain       1.500000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    x_('c_d',_2)  one        1.000000000000e+00
    x_('c_d',_2)  gain       1.500000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    x_('e',_3)  one        1.000000000000e+00
    x_('e',_3)  _C1        1.000000000000e+00
    x_('e',_3)  _C2        1.000000000000e+00
    x_('e',_3)  gain       1.500000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       one        1.000000000000e+00
    RHS       _C1        2.000000000000e+00
    RHS       _C2        9.500000000000e+00
    RHS       def        0.000000000000e+00
    RHS       empty     -1.000000000000e+00
BOUNDS
 FX BND       f          2.000000000000e+00
 LO BND       n         -3.000000000000e+00
 UP BND       n          7.000000000000e+00
 FR BND       t       
 LO BND       u          0.000000000000e+00
 BV BND       x_('a_b',_1)
 BV BND       x_('c_d',_2)
 BV BND       x_('e',_3)
ENDATA

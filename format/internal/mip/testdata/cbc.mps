NAME          a       
ROWS
 N  OBJROW
 E  one
 L  rng
 E  def
 G  empty
COLUMNS
    x['a_b']  OBJROW    1.5            one       1.          
    x['a_b']  def        -3.        
    x[c-d]    OBJROW    1.5            one       1.          
    x[e]      OBJROW    1.5            one       1.          
    x[e]      rng       1.          
    n         OBJROW    0.25           rng       2.          
    n         def        -1.        
    t         OBJROW    -0.1           def       1.          
    f         OBJROW    1.          
    u         OBJROW    1.             rng       3.          
RHS
    RHS       OBJROW     -4.5          one       1.          
    RHS       rng       9.5            empty      -1.        
RANGES
    RANGE     rng       7.5         
BOUNDS
 BV BOUND     x['a_b']  1.          
 BV BOUND     x[c-d]    1.          
 BV BOUND     x[e]      1.          
 LO BOUND     n          -3.        
 UI BOUND     n         7.          
 FR BOUND     t                1e+30
 FX BOUND     f         2.          
 UI BOUND     u                1e+30
ENDATA

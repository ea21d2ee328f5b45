NAME          KILN
ROWS
 N  cost
 G  heat
 L  quiet
COLUMNS
    M1        'MARKER'                 'INTORG'
    logs      cost                 2   heat                 3
    M2        'MARKER'                 'INTEND'
    gas       cost               1.5   heat                 1
    gas       quiet                1
    coal      cost                 4   heat                 5
    night     cost                -1
RHS
    RHS       heat                11   quiet                4
BOUNDS
 UP BND       logs                 6
 LO BND       gas                2.5
 SC BND       gas                  9
 LO BND       coal                 2
 SI BND       coal                 7
 BV BND       night
SOS
 S1 solid
    logs                           1
    coal                           2
 S2 blend
    logs                        -0.5
    gas                            1
    coal                           3
INDICATORS
 IF quiet     night                1
ENDATA

Minimize
 cost: 2 logs + 1.5 gas + 4 coal - night
Subject To
 heat: 3 logs + gas + 5 coal >= 11
 solid: S1:: logs:1 coal:2
 quiet: night = 1 -> gas <= 4
Bounds
 logs <= 6
 2.5 <= gas <= 9
 2 <= coal <= 7
General
 logs coal
Binary
 night
Semi-Continuous
 gas coal
SOS
 blend: S2:: logs:-0.5 gas:1 coal:3
End

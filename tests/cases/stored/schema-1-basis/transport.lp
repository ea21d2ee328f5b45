\ Ship grain from two mills to three towns at the least cost.
\ A dual of a town is the cost of one more tonne there; of a mill, the saving from one more.
Minimize
 cost: 4 north_port + 6 north_vale + 9 north_peak
     + 5 south_port + 3 south_vale + 7 south_peak
Subject To
 north: north_port + north_vale + north_peak <= 70
 south: south_port + south_vale + south_peak <= 50
 port:  north_port + south_port >= 40
 vale:  north_vale + south_vale >= 35
 peak:  north_peak + south_peak >= 30
End

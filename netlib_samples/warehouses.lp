\ Which of three warehouses should serve two towns, which need 40 and 30 pallets a week?
\ Each warehouse has a rent, which is paid only if it is open, and room for 45 or 50 pallets.
Minimize
 cost: 100 open_north + 120 open_east + 90 open_south
  + 2 north_ash + 5 north_elm + 3 east_ash + 2 east_elm + 6 south_ash + 3 south_elm
Subject To
 ash: north_ash + east_ash + south_ash >= 40
 elm: north_elm + east_elm + south_elm >= 30
 north: north_ash + north_elm - 45 open_north <= 0
 east: east_ash + east_elm - 50 open_east <= 0
 south: south_ash + south_elm - 45 open_south <= 0
Binary
 open_north open_east open_south
End

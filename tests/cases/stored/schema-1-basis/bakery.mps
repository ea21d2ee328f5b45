* How many trays of bread and of cake should a bakery make in a day?
* A tray of bread earns 3 and a tray of cake 5. The oven is free for 18 hours,
* there are 12 bags of flour for cakes, and the shelves hold 4 trays of bread.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  OVEN
 L  FLOUR
COLUMNS
    BREAD     PROFIT               3   OVEN                 3
    CAKE      PROFIT               5   OVEN                 2
    CAKE      FLOUR                2
RHS
    RHS       OVEN                18   FLOUR               12
BOUNDS
 UP BND       BREAD                4
ENDATA

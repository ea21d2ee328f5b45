min: 2 logs + 1.5 gas + 4 coal - night;
heat: 3 logs + gas + 5 coal >= 11;
logs <= 6;
2.5 <= gas <= 9;
2 <= coal <= 7;
int logs;
bin night;
sec gas;
sin coal;
sos1
solid: logs:1, coal:2;
sos2
blend: logs:-0.5, gas:1, coal:3;

\ Share a fund among four assets so that it is expected to return 7% a year, with the least
\ variance. The objective is that variance, in %^2: the brackets hold twice each variance, and four
\ times each covariance. No asset may take more than 60%.
Minimize
 variance: [ 32 bonds ^ 2 + 450 shares ^ 2 + 288 property ^ 2 + 512 gold ^ 2
   + 24 bonds * shares + 40 bonds * property + 360 shares * property
   - 96 shares * gold ] / 2
Subject To
 fund:   bonds + shares + property + gold = 1
 return: 3 bonds + 9 shares + 6 property + 4 gold >= 7
Bounds
 bonds <= 0.6
 shares <= 0.6
 property <= 0.6
 gold <= 0.6
End

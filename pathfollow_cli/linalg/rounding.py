"""How much of a sum is rounding, as a share of the sum of the absolute values of its terms."""

# Any sum is uncertain by this much.
ROUNDING = 4e-16
# A vertex with this backward error is as exact as doubles can make it.
EXACT = 2e-15
# An iterative method gets within this much, so a check allows it.
ATTAINABLE = 1e-13

"""How much of a sum is rounding, as a share of the sum of the absolute values of its terms."""

# A sum is uncertain by the first of these. An iteration gets within the second.
ROUNDING, EXCUSED = 4e-16, 1e-13

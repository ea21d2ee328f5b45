"""Branch and cut, for models with integer, semi-continuous, SOS or indicator parts."""

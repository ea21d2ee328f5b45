"""The driver for linear and quadratic programs: try a method, check its result, decide."""

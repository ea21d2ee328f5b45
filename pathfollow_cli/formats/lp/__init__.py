"""CPLEX LP and, for reading, lp_solve's dialect."""

"""Speed: time, memory and work, mostly beside other solvers."""

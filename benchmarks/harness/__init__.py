"""What the benchmarks share: running the solvers, scoring their answers, and reporting."""

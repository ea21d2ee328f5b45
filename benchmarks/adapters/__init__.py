"""Each solver behind the same few calls, in a module that imports no more than that solver needs.

    Solver(path, limit, threads, crossover, *arguments)
                  reads the model; crossover is on, auto or off, and is ignored by a solver
                  that has none
    reset()       forgets any earlier solve
    solve()       the call that a warm run times
    outcome()     (status, objective, iterations)
    write(path)   saves the solution; only where no program does

A status is "optimal", "infeasible", "unbounded", "time_limit", or the solver's own word.
"""

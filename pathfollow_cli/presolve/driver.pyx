"""The order in which reductions are tried.

Those that look at one line run from queues. The others are sweeps over the whole model.
"""

from libc.math cimport INFINITY

from .columns cimport reduce_column
from .duplicate_columns cimport merge_duplicate_columns
from .duplicate_rows cimport merge_duplicate_rows
from .implied cimport drop_implied_bounds, reduce_by_implied_bounds, reduce_by_implied_duals
from .lines cimport Lines, dequeue, is_fixed, length, touch
from .checkpoints cimport WorkCounter, presolving, visit
from .rows cimport reduce_row
from .substitution cimport substitute_doubleton, substitute_if_free
from .workspace cimport Workspace

# A sweep runs again only once the rows or the nonzeros are down to this share of what it last
# saw. Sweeping more often costs more than it saves the barrier.
cdef double SHRINKAGE = 0.9
# Rows may go on shrinking while nonzeros do not, and this keeps the total work linear even then.
cdef int MAX_ROUNDS = 8


cdef enum:
    SWEEPS = 5

cdef struct Sweep:
    void (*run)(Workspace)
    bint is_dual  # whether it may exclude feasible points, or merge columns
    double due_at_rows
    double due_at_nonzeros


def reduce(Workspace w):
    """Reduce the model in place, or raise NoOptimum."""
    cdef Sweep[SWEEPS] sweeps = [
        Sweep(merge_duplicate_rows, False, INFINITY, INFINITY),
        Sweep(merge_duplicate_columns, True, INFINITY, INFINITY),
        Sweep(substitute_free_columns, False, INFINITY, INFINITY),
        Sweep(reduce_by_implied_bounds, False, INFINITY, INFINITY),
        Sweep(reduce_by_implied_duals, True, INFINITY, INFINITY),
    ]
    cdef int t
    settle(w)
    for _ in range(MAX_ROUNDS):
        for t in range(SWEEPS):
            if not (w.keeps_solutions and sweeps[t].is_dual):
                run_if_due(w, &sweeps[t])
    if not w.is_discrete:
        drop_implied_bounds(w)
    settle(w)


cdef void run_if_due(Workspace w, Sweep* sweep):
    if w.nonzeros and (w.rows.remaining < sweep.due_at_rows or w.nonzeros < sweep.due_at_nonzeros):
        sweep.due_at_rows = SHRINKAGE * w.rows.remaining
        sweep.due_at_nonzeros = SHRINKAGE * w.nonzeros
        sweep.run(w)
        settle(w)


cdef void substitute_free_columns(Workspace w):
    cdef int j
    cdef WorkCounter counter = presolving()
    for j in range(w.columns.count):
        visit(&counter, w.columns, j)
        if w.columns.alive[j] and substitute_if_free(w, j):
            work_off_queues(w)


cdef void settle(Workspace w):
    """Look at every line that has changed, however little."""
    work_off_queues(w)
    w.columns.enqueue_changed()
    w.rows.enqueue_changed()
    work_off_queues(w)


cdef void work_off_queues(Workspace w):
    """Make the reductions that need only one line, until they lead to no more."""
    cdef Lines rows = w.rows, columns = w.columns
    cdef int i, j
    cdef WorkCounter counter = presolving()
    while rows.waiting or columns.waiting:
        while columns.waiting:
            j = dequeue(columns)
            if columns.alive[j]:
                visit(&counter, columns, j)
                reduce_column(w, j)
                announce(columns, j, rows)
        while rows.waiting:
            i = dequeue(rows)
            if rows.alive[i]:
                visit(&counter, rows, i)
                reduce_row(w, i)
                if length(rows, i) == 2 and is_fixed(rows, i):
                    substitute_doubleton(w, i)
                announce(rows, i, columns)


cdef inline void announce(Lines lines, int i, Lines across) noexcept:
    """Tell the lines across if the bounds of line i have moved."""
    cdef int p
    if lines.moved[i]:
        lines.moved[i] = False
        for p in range(lines.start[i], lines.end[i]):
            touch(across, lines.index[p])

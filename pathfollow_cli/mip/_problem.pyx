"""An `IntegerProgram` as the compiled search reads it, with what follows from its numbers alone."""

cimport cython
from libc.math cimport ceil, fabs, floor, fmod, isinf, rint

from ..linalg.sparse._scaled_matrix cimport Line, row_of
from ..runtime._scratch cimport view

# Numbers have a common divisor only if they are multiples of it to within this share...
cdef double DIVISOR_ERROR = 1e-14
# ...and, unless they are whole, only up to this multiple.
cdef double MOST_MULTIPLE = 1e7
# A row's side allows a multiple of its step that passes it by this much, and by no more of a step.
cdef double FORGIVEN = 1e-7


@cython.final
cdef class Problem:
    """A *step* divides every value that a row, or the objective, can have. 0 stands for none.

    The rows' sides are rounded to their steps, which can show that the problem `is_infeasible`.
    The *locks* of a column count the rows that it could break by falling, and by rising.
    """

    def __init__(self, program):
        cdef Set each
        cdef int i, j
        model = program.model
        self.A, (self.m, self.n) = ScaledMatrix(model.A), model.A.shape
        take_vector(self.cost, model.c)
        take_vector(self.lower, model.lower)
        take_vector(self.upper, model.upper)
        take_vector(self.row_lower, model.row_lower)
        take_vector(self.row_upper, model.row_upper)
        if program.debug_solution is not None:
            take_vector(self.debug_solution, program.debug_solution)
        self.is_integer.assign(self.n, False)
        for j in program.integer.nonzero()[0].tolist():
            self.is_integer[j] = True
            self.integers.push_back(j)
        self.sets_of.resize(self.n)
        for each.kind, members in program.sets:
            each.members.clear()
            for j in members.tolist():
                each.members.push_back(j)
                self.sets_of[j].push_back(self.sets.size())
            self.sets.push_back(each)

        self.down_locks.assign(self.n, 0)
        self.up_locks.assign(self.n, 0)
        self.row_step.resize(self.m)
        for i in range(self.m):
            add_locks(self, i)
            round_sides(self, i)
        for j in range(self.n):
            self.is_infeasible |= not self.upper[j] - self.lower[j] >= 0
        self.objective_step = step_of_objective(self)

    @property
    def sides(self):
        return as_array(self.row_lower), as_array(self.row_upper)


cdef int take_vector(vector[double]& target, const double[:] source) except -1:
    cdef Py_ssize_t k
    target.resize(source.shape[0])
    for k in range(source.shape[0]):
        target[k] = source[k]
    return 0


cdef object as_array(vector[double]& values):
    return view(values.data(), values.size(), float).copy()


cdef void add_locks(Problem problem, int i) noexcept:
    cdef Line row = row_of(problem.A, i)
    cdef bint has_lower = not isinf(problem.row_lower[i])
    cdef bint has_upper = not isinf(problem.row_upper[i])
    cdef int p
    for p in range(row.count):
        problem.up_locks[row.index[p]] += has_upper if row.value[p] > 0 else has_lower
        problem.down_locks[row.index[p]] += has_lower if row.value[p] > 0 else has_upper


cdef void round_sides(Problem problem, int i) noexcept:
    cdef double step = step_of(problem, row_of(problem.A, i))
    cdef double lower = problem.row_lower[i], upper = problem.row_upper[i], forgiven
    problem.row_step[i] = step
    if step:
        forgiven = FORGIVEN * min(1 / step, 10.0)
        lower = step * ceil(lower / step - forgiven - DIVISOR_ERROR * fabs(lower / step))
        upper = step * floor(upper / step + forgiven + DIVISOR_ERROR * fabs(upper / step))
        problem.row_lower[i], problem.row_upper[i] = lower, upper
    problem.is_infeasible |= not upper - lower >= 0


cdef double step_of_objective(Problem problem) except -1:
    cdef vector[int] columns
    cdef vector[double] costs
    cdef int j
    for j in range(problem.n):
        if problem.cost[j]:
            columns.push_back(j)
            costs.push_back(problem.cost[j])
    return step_of(problem, Line(columns.size(), columns.data(), costs.data()))


cdef double step_of(Problem problem, Line line) noexcept:
    """The greatest common divisor of the entries, by Euclid's algorithm, if all are of integers."""
    cdef double step = 0, largest = 0, a, noise
    cdef bint are_whole = True
    cdef int p
    for p in range(line.count):
        if not problem.is_integer[line.index[p]]:
            return 0
        largest = max(largest, fabs(line.value[p]))
        are_whole &= line.value[p] == rint(line.value[p])
    noise = 0.5 if are_whole else largest / MOST_MULTIPLE
    for p in range(line.count):
        a = fabs(line.value[p])
        if not a > noise:
            return 0
        while step > noise:
            a, step = step, fmod(a, step)
        step = fabs(line.value[p]) / rint(fabs(line.value[p]) / a)  # This sheds the errors so far.
    for p in range(line.count):
        a = line.value[p] / step
        if not fabs(a - rint(a)) <= DIVISOR_ERROR * fabs(a):
            return 0
    return step

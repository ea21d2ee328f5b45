"""Clique cuts: of some literals that exclude one another, at most one holds.

A clique is grown greedily from each fractional literal, by the heaviest one that excludes all its
members. If it is violated, literals at 0 are added in the same way, since they make it stronger.
"""

from ...runtime._vector cimport vector
from .._domain cimport Bound
from .._ranking cimport Ranked, sort_best_first
from .._worker cimport Worker, work_so_far
from ._implications cimport Implications, is_binary, value_of_literal
from ._pool cimport Cut
from ._separator cimport Separator, submit

cdef double LEAST_VIOLATION = 0.01


cdef class Cliques(Separator):
    """`votes` counts, for each literal, the members that exclude it."""

    cdef Implications implications
    cdef vector[int] votes, members
    cdef vector[char] is_covered
    cdef vector[Ranked] candidates
    cdef Cut cut

    def __init__(self, Implications implications):
        self.implications = implications
        self.votes.assign(implications.of_literal.size(), 0)

    cdef int separate(self, Worker worker, double until) except -1 nogil:
        cdef int j, k, literal
        self.implications.learn(worker, until)
        self.is_covered.assign(self.votes.size(), False)
        for k in range(worker.relaxation.fractional.size()):
            j = worker.relaxation.fractional[k]
            for literal in range(2 * j, 2 * j + 2 if is_binary(worker, j) else 0):
                if not self.is_covered[literal] and work_so_far(worker) < until:
                    self.grow(worker, literal)
        return 0

    cdef int grow(self, Worker worker, int first) except -1 nogil:
        cdef double weight = value_of_literal(worker, first)
        cdef int k, literal
        self.candidates.clear()
        for k in range(self.implications.of_literal[first].size()):
            literal = excluded(self.implications.of_literal[first][k])
            if is_literal(worker, literal) and self.implications.is_known[literal >> 1]:
                if value_of_literal(worker, literal) > 1e-6:
                    self.candidates.push_back(Ranked(literal, value_of_literal(worker, literal)))
        sort_best_first(self.candidates)
        self.members.assign(1, first)
        self.vote(worker, first, 1)
        for k in range(self.candidates.size()):
            if self.join(worker, self.candidates[k].item):
                weight += self.candidates[k].score
        if weight > 1 + LEAST_VIOLATION:
            self.extend(worker, first)
        for k in range(self.members.size()):
            self.vote(worker, self.members[k], -1)
        return 0

    cdef bint join(self, Worker worker, int literal) except -1 nogil:
        if self.votes[literal] != self.members.size():
            return False
        self.members.push_back(literal)
        self.vote(worker, literal, 1)
        return True

    cdef int extend(self, Worker worker, int first) except -1 nogil:
        """What a literal at 0 excludes is found only now, and only at the root."""
        cdef int k, literal, tried = 0
        for k in range(self.implications.of_literal[first].size()):
            literal = excluded(self.implications.of_literal[first][k])
            if is_literal(worker, literal) and self.votes[literal] == self.members.size():
                if not self.implications.is_known[literal >> 1] and tried < 10:
                    self.implications.learn_column(worker, literal >> 1)
                    tried += 1
                if self.implications.is_known[literal >> 1]:
                    self.join(worker, literal)
        self.cut.index.clear()
        self.cut.value.clear()
        self.cut.upper = 1
        for k in range(self.members.size()):
            literal = self.members[k]
            self.is_covered[literal] = True
            self.cut.index.push_back(literal >> 1)
            self.cut.value.push_back(1 if literal & 1 else -1)
            self.cut.upper -= 1 - (literal & 1)
        return submit(worker, &self.cut, "clique")

    cdef void vote(self, Worker worker, int literal, int change) noexcept nogil:
        cdef vector[Bound]* implied = &self.implications.of_literal[literal]
        cdef int k
        for k in range(implied.size()):
            if excluded(implied[0][k]) >= 0:
                self.votes[excluded(implied[0][k])] += change
        worker.other_work += 3 * implied.size()


cdef inline int excluded(Bound bound) noexcept nogil:
    """The literal that a bound rules out, or -1. The column may have become binary since."""
    return 2 * bound.column + bound.is_upper if bound.value == 1 - bound.is_upper else -1


cdef inline bint is_literal(Worker worker, int literal) noexcept nogil:
    return literal >= 0 and is_binary(worker, literal >> 1)

"""The cuts that have been found. Few are worth a row of the relaxation at any one time.

Selection prefers a cut that is deep and sparse, and passes over one that is nearly parallel to a
better one. A cut that has long been neither used nor violated is no longer looked at. It is
forgotten too, unless the basis of some open node may need it.
"""

cimport cython
from libc.math cimport sqrt
from libcpp.utility cimport move

from .._ranking cimport Ranked, sort_best_first

# The *efficacy* of a cut is the distance by which it cuts off the point. This is the least.
cdef double LEAST_EFFICACY = 1e-4
# The largest cosine of the angle between two cuts that are chosen together.
cdef double MOST_COSINE = 0.3


@cython.final
cdef class CutPool:
    def __init__(self, problem):
        self.dense.assign(problem.n, 0)

    cdef int add(self, Cut* cut) except -1 nogil:
        """Returns its place."""
        if self.free_places.empty():
            self.free_places.push_back(self.cuts.size())
            self.cuts.resize(self.cuts.size() + 1)
        cdef int place = self.free_places.back()
        cdef Cut* own = &self.cuts[place]
        self.free_places.pop_back()
        own[0] = cut[0]
        own.name, own.age, own.is_in_use, own.was_used = self.next_name, 0, False, False
        self.next_name += 1
        return place

    cdef int adopt(self, Cut* cut) except -1 nogil:
        """Returns the place here of a cut that another pool has used."""
        cdef int place
        if not self.place_of.count(cut.name):
            place = self.add(cut)
            self.cuts[place].name, self.cuts[place].was_used = cut.name, True
            self.place_of[cut.name] = place
        return self.place_of[cut.name]

    cdef int copy_used(self, CutPool other, unsigned long long first_name) except -1:
        """Each keeps its place. No other pool may give the names from this one on."""
        cdef int k
        self.cuts.resize(other.cuts.size())
        self.place_of, self.next_name = other.place_of, first_name
        for k in range(other.cuts.size()):
            if other.cuts[k].was_used:
                self.cuts[k] = other.cuts[k]
            else:
                self.free_places.push_back(k)
        return 0

    cdef int select(
        self, vector[double]& x, int most, int oldest, vector[int]& chosen
    ) except -1 nogil:
        """Those that are chosen are marked as in use, and the others grow older."""
        cdef vector[Ranked] ranking
        cdef Cut* cut
        cdef Cut blank
        cdef double violation
        cdef int k, p
        for k in range(self.cuts.size()):
            cut = &self.cuts[k]
            if cut.is_in_use or cut.index.empty() or cut.age > oldest:
                continue
            violation, cut.age = -cut.upper, cut.age + 1
            for p in range(cut.index.size()):
                violation += cut.value[p] * x[cut.index[p]]
            self.work += 20 + 2 * cut.index.size()
            if violation > LEAST_EFFICACY * cut.norm:
                ranking.push_back(Ranked(k, violation / cut.norm / sqrt(10.0 + cut.index.size())))
                cut.age = 0
            elif cut.age > oldest and not cut.was_used:
                cut.index, cut.value = move(blank.index), move(blank.value)
                self.free_places.push_back(k)
        sort_best_first(ranking)
        chosen.clear()
        for k in range(min(ranking.size(), 5 * most)):
            if chosen.size() < most and not self.is_parallel(ranking[k].item, chosen):
                chosen.push_back(ranking[k].item)
                self.cuts[chosen.back()].is_in_use = self.cuts[chosen.back()].was_used = True
                self.place_of[self.cuts[chosen.back()].name] = chosen.back()
        return 0

    cdef bint is_parallel(self, int k, vector[int]& chosen) noexcept nogil:
        cdef Cut* cut = &self.cuts[k]
        cdef Cut* other
        cdef double product
        cdef bint is_found = False
        cdef int p, c
        for p in range(cut.index.size()):
            self.dense[cut.index[p]] = cut.value[p]
        for c in range(chosen.size()):
            other, product = &self.cuts[chosen[c]], 0
            for p in range(other.index.size()):
                product += other.value[p] * self.dense[other.index[p]]
            self.work += 5 + other.index.size()
            if product > MOST_COSINE * cut.norm * other.norm:
                is_found = True
                break
        for p in range(cut.index.size()):
            self.dense[cut.index[p]] = 0
        return is_found

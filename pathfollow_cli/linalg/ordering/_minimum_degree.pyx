"""Greedy fill-reducing ordering on the quotient graph.

Eliminating a node joins its neighbours into a clique. The quotient graph stores that clique as
one *element*, a list of the *variables* in it, so it never outgrows the original graph.
Indistinguishable variables, here *twins*, have the same neighbours and are merged into one.
Degrees are the upper bounds of Amestoy, Davis and Duff (SIAM J. Matrix Anal. Appl. 17, 1996).
The pivot is the variable of least approximate mean fill, after Rothberg and Eisenstat (ibid. 19,
1998): its degree, discounted by the clique that its neighbours already form.
"""

cimport cython
from libc.math cimport pow, sqrt
from libc.stdint cimport int64_t

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...runtime._scratch cimport counting, flags_of, ints, ints_of, longs

import numpy as np

cdef enum:
    NONE = -1

cdef enum Kind:
    VARIABLE
    ELEMENT
    GONE  # absorbed, merged into a twin, or set aside as dense

# A node with more than this multiple of sqrt(n) neighbours would be rescanned at nearly every
# step, and ends up last anyway, so it is set aside at the start.
cdef double DENSE_DEGREE = 10.0
# Nanoseconds in a step, for each entry in the lists of the pivot's clique.
cdef double PER_VISIT = 10.0


@cython.final
cdef class Buckets:
    """A priority queue for whole-number scores from 0 to n: one linked list a score."""

    cdef int[::1] head, after, before, score
    cdef int least

    def __init__(self, int n):
        self.after, self.before, self.score = ints(n + 1), ints(n + 1), ints(n + 1)
        self.head, self.least = ints_of(n + 1, NONE), n

    cdef inline void insert(self, int i, int score) noexcept nogil:
        cdef int second = self.head[score]
        self.after[i], self.before[i], self.score[i] = second, NONE, score
        if second != NONE:
            self.before[second] = i
        self.head[score] = i
        self.least = min(self.least, score)

    cdef inline void remove(self, int i) noexcept nogil:
        if self.after[i] != NONE:
            self.before[self.after[i]] = self.before[i]
        if self.before[i] != NONE:
            self.after[self.before[i]] = self.after[i]
        else:
            self.head[self.score[i]] = self.after[i]

    cdef inline int pop(self) noexcept nogil:
        while self.head[self.least] == NONE:
            self.least += 1
        cdef int i = self.head[self.least]
        self.remove(i)
        return i


@cython.final
cdef class QuotientGraph:
    # Node i owns pool[start[i] : start[i] + length[i]]. A variable lists its elements (the first
    # element_count[i] entries) and then its variables; an element lists its variables.
    cdef int[::1] pool, length, element_count
    cdef int64_t[::1] start
    cdef int64_t pool_end
    cdef unsigned char[::1] kind
    # A variable stands for weight[i] indistinguishable nodes, joined in a ring by next_twin.
    # The weight is negated while the variable is in the pivot's clique, and is 0 for the rest.
    cdef int[::1] weight, next_twin
    # For a variable, a bound on the weight of its neighbours; for an element, its own weight.
    cdef int[::1] degree
    # outside[e] - stamp is the weight of element e outside the pivot's clique. Raising the stamp
    # clears every entry at once.
    cdef int64_t[::1] outside
    cdef int64_t stamp
    cdef int[::1] hash_of, hash_head, hash_next
    cdef Buckets queue
    cdef int[::1] order
    cdef int n, ordered, sparse_count
    cdef double sharing

    def __init__(self, const int64_t[::1] indptr, const int[::1] indices, double sharing):
        cdef int n = indptr.shape[0] - 1, i
        self.sharing = sharing
        self.n, self.pool_end, self.stamp = n, indptr[n], 1
        self.pool = ints(indptr[n] + indptr[n] // 4 + 2 * n)
        self.pool[:indptr[n]] = indices
        self.start, self.length, self.element_count = longs(n), ints(n), ints_of(n, 0)
        self.kind, self.weight, self.next_twin = flags_of(n, VARIABLE), ints_of(n, 1), counting(n)
        self.degree, self.outside, self.order = ints_of(n, 0), longs(n), np.empty(n, np.int32)
        self.hash_of, self.hash_head, self.hash_next = ints_of(n, 0), ints_of(n, NONE), ints(n)
        for i in range(n):
            self.start[i], self.length[i] = indptr[i], indptr[i + 1] - indptr[i]
            self.outside[i] = 0
        self.queue = Buckets(n)

    cdef int eliminate_all(self) except -1 nogil:
        cdef int pivot
        cdef WorkCounter counter = work_counter("ordering")
        self.enqueue_sparse_nodes()
        while self.ordered < self.sparse_count:
            if self.pool_end + self.n > self.pool.shape[0]:
                with gil:
                    self.compact()
            pivot = self.queue.pop()
            self.emit(pivot)
            self.form_element(pivot)
            self.measure_elements(pivot)
            count_work(&counter, PER_VISIT * self.update_variables(pivot))
            self.merge_twins(pivot)
            self.enqueue_clique(pivot)
        return 0

    cdef void enqueue_sparse_nodes(self) noexcept nogil:
        cdef int i
        self.sparse_count = self.n
        for i in range(self.n):
            if self.length[i] > DENSE_DEGREE * sqrt(self.n):
                self.kind[i], self.weight[i] = GONE, 0
                self.sparse_count -= 1
                self.order[self.sparse_count] = i
        for i in range(self.n):
            if self.kind[i] == VARIABLE:
                self.degree[i] = self.length[i]
                self.queue.insert(i, self.length[i])

    cdef void emit(self, int i) noexcept nogil:
        """Give variable i and its twins the next places in the order."""
        cdef int twin = i
        for _ in range(abs(self.weight[i])):
            self.order[self.ordered] = twin
            self.ordered += 1
            twin = self.next_twin[twin]
        self.weight[i] = 0

    cdef void form_element(self, int pivot) noexcept nogil:
        """The pivot's clique: its variables, and those of its elements, which it absorbs."""
        cdef int64_t p, q, clique = self.pool_end
        cdef int64_t variables = self.start[pivot] + self.element_count[pivot]
        cdef int e
        for p in range(self.start[pivot], variables):
            e = self.pool[p]
            if self.kind[e] == ELEMENT:
                for q in range(self.start[e], self.start[e] + self.length[e]):
                    self.join_clique(self.pool[q])
                self.kind[e] = GONE
        for p in range(variables, self.start[pivot] + self.length[pivot]):
            self.join_clique(self.pool[p])
        self.kind[pivot] = ELEMENT
        self.start[pivot], self.length[pivot] = clique, self.pool_end - clique

    cdef inline void join_clique(self, int i) noexcept nogil:
        if self.weight[i] > 0:
            self.weight[i] = -self.weight[i]
            self.queue.remove(i)
            self.pool[self.pool_end] = i
            self.pool_end += 1

    cdef void measure_elements(self, int pivot) noexcept nogil:
        """Find how much of each element that meets the clique lies outside it."""
        cdef int64_t p, q, stamp = self.stamp
        cdef int i, e, minus_weight
        for p in range(self.start[pivot], self.start[pivot] + self.length[pivot]):
            i = self.pool[p]
            minus_weight = self.weight[i]
            for q in range(self.start[i], self.start[i] + self.element_count[i]):
                e = self.pool[q]
                if self.outside[e] < stamp:
                    self.outside[e] = stamp + self.degree[e]
                self.outside[e] += minus_weight

    cdef int64_t update_variables(self, int pivot) noexcept nogil:
        """Prune the lists of the clique's variables, and bound their degrees outside it.

        Returns the number of entries that those lists had.
        """
        cdef int64_t p, q, first, kept, elements_end, external, beyond, visits = 0
        cdef size_t checksum
        cdef int i, j
        for p in range(self.start[pivot], self.start[pivot] + self.length[pivot]):
            i = self.pool[p]
            visits += self.length[i]
            first = kept = self.start[i]
            external = checksum = 0
            for q in range(first, first + self.element_count[i]):
                j = self.pool[q]
                beyond = self.outside[j] - self.stamp
                if beyond == 0:
                    self.kind[j] = GONE  # the new element covers it
                elif self.kind[j] == ELEMENT:
                    self.pool[kept] = j
                    kept, external, checksum = kept + 1, external + beyond, checksum + j
            elements_end = kept
            for q in range(first + self.element_count[i], first + self.length[i]):
                j = self.pool[q]
                if self.weight[j] > 0:
                    self.pool[kept] = j
                    kept, external, checksum = kept + 1, external + self.weight[j], checksum + j
            if kept == first:
                # No neighbour outside the clique: eliminating i now causes no fill.
                self.emit(i)
                self.kind[i] = GONE
                continue
            # The pivot joins i's elements. There is room: i lost the pivot or an element of it.
            self.pool[kept] = self.pool[elements_end]
            self.pool[elements_end] = pivot
            self.element_count[i], self.length[i] = elements_end - first + 1, kept - first + 1
            self.degree[i] = min(self.degree[i], external)
            self.hash_of[i] = checksum % <size_t>self.n
            self.hash_next[i] = self.hash_head[self.hash_of[i]]
            self.hash_head[self.hash_of[i]] = i
        self.stamp += self.n + 1
        return visits

    cdef void merge_twins(self, int pivot) noexcept nogil:
        """Merge the variables of the clique that now have the same neighbours."""
        cdef int64_t p
        cdef int i, bucket
        for p in range(self.start[pivot], self.start[pivot] + self.length[pivot]):
            if self.weight[self.pool[p]] < 0:
                bucket = self.hash_of[self.pool[p]]
                i, self.hash_head[bucket] = self.hash_head[bucket], NONE
                while i != NONE and self.hash_next[i] != NONE:
                    self.absorb_twins_of(i)
                    i = self.hash_next[i]

    cdef void absorb_twins_of(self, int i) noexcept nogil:
        cdef int64_t p
        cdef int previous = i, j = self.hash_next[i]
        for p in range(self.start[i], self.start[i] + self.length[i]):
            self.outside[self.pool[p]] = self.stamp
        while j != NONE:
            if self.length[j] == self.length[i] and self.all_stamped(j):
                self.weight[i] += self.weight[j]
                self.kind[j], self.weight[j] = GONE, 0
                self.next_twin[i], self.next_twin[j] = self.next_twin[j], self.next_twin[i]
                self.hash_next[previous] = self.hash_next[j]
            else:
                previous = j
            j = self.hash_next[j]
        self.stamp += 1

    cdef inline bint all_stamped(self, int j) noexcept nogil:
        cdef int64_t p
        for p in range(self.start[j], self.start[j] + self.length[j]):
            if self.outside[self.pool[p]] != self.stamp:
                return False
        return True

    cdef void enqueue_clique(self, int pivot) noexcept nogil:
        """Drop the dead from the new element, and score its variables afresh."""
        cdef int64_t p, first = self.start[pivot], kept = first
        cdef int i, weight, clique = 0, remaining = self.n - self.ordered
        cdef double degree, joined, fill
        for p in range(first, first + self.length[pivot]):
            i = self.pool[p]
            if self.weight[i] < 0:
                clique -= self.weight[i]
                self.pool[kept] = i
                kept += 1
        self.length[pivot], self.degree[pivot], self.pool_end = kept - first, clique, kept
        for p in range(first, kept):
            i = self.pool[p]
            weight = self.weight[i] = -self.weight[i]
            self.degree[i] = min(self.degree[i] + clique, remaining) - weight
            degree, joined = self.degree[i], clique - weight
            fill = max(0.0, degree * degree - joined * joined)
            if weight > 1:
                fill /= pow(weight, self.sharing)
            self.queue.insert(i, <int>sqrt(fill))

    cdef int compact(self) except -1:
        """Copy the live lists to the front of a fresh pool."""
        cdef int[::1] pool = ints(self.pool.shape[0])
        cdef int64_t p, end = 0
        cdef int i
        for i in range(self.n):
            if self.kind[i] != GONE:
                for p in range(self.length[i]):
                    pool[end + p] = self.pool[self.start[i] + p]
                self.start[i] = end
                end += self.length[i]
        self.pool, self.pool_end = pool, end
        return 0


def minimum_degree(const int64_t[::1] indptr, const int[::1] indices, double sharing):
    """An elimination order for a symmetric graph with no loops: order[k] is the k-th pivot.

    The fill of twins is divided by their number to the power `sharing`, from 0 to 1.
    """
    cdef QuotientGraph graph = QuotientGraph(indptr, indices, sharing)
    with nogil:
        graph.eliminate_all()
    return graph.order.base

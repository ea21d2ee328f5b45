"""Sorting by a score. Ties go to the lower item, so that no order depends on the C++ library."""

from libcpp.algorithm cimport sort


cdef bint ranks_higher(const Ranked& a, const Ranked& b) noexcept nogil:
    return a.score > b.score or (a.score == b.score and a.item < b.item)


cdef void sort_best_first(vector[Ranked]& ranking) noexcept nogil:
    sort(ranking.data(), ranking.data() + ranking.size(), &ranks_higher)

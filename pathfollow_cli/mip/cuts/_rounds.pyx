"""A round of cuts: the separators fill the pool, the best of it joins the relaxation, and cuts that
have been slack for a while go back.
"""

cimport cython

from ...linalg.sparse._scaled_matrix cimport Line
from .._worker cimport SOLVED
from ._pool cimport Cut
from ._separator cimport Separator

# The most cuts in a round, and the rounds for which one may be slack in the relaxation or idle in
# the pool: at the root...
cdef int ROOT_CUTS = 500, ROOT_SLACK = 3, ROOT_IDLE = 5
# ...and in the tree, where a round comes with each plunge.
cdef int TREE_CUTS = 20, TREE_SLACK = 20, TREE_IDLE = 200


@cython.final
cdef class Separation:
    def __init__(self, Combination combination, separators):
        self.combination, self.owned = combination, list(separators)
        for separator in self.owned:
            self.separators.push_back(<void*> <Separator?> separator)

    def at_root(self, Worker worker):
        """The relaxation must be solved. Returns how many cuts it has gained."""
        with nogil:
            self.fill_pool(worker)
        self.drop_slack(worker, ROOT_SLACK)
        return self.add_from_pool(worker, ROOT_CUTS, ROOT_IDLE)

    def drop_all_slack(self, Worker worker):
        self.drop_slack(worker, 0)

    def rows_in_use(self, Worker worker):
        """The cuts of the relaxation, each as its columns, its entries and its side."""
        cdef Cut* cut
        rows = []
        for k in range(worker.relaxation.cuts.size()):
            cut = &worker.shared.pool.cuts[worker.relaxation.cuts[k].cut]
            entries = [(cut.index[p], cut.value[p]) for p in range(cut.index.size())]
            rows.append((*zip(*entries), cut.upper))
        return rows

    cdef int fill_pool(self, Worker worker) except -1 nogil:
        cdef int k
        self.combination.look(worker)
        for k in range(self.separators.size()):
            (<Separator> self.separators[k]).separate(worker)
        return 0

    cdef int at_node(self, Worker worker) except -1 nogil:
        """From the pool alone. Returns the state of the node, whose relaxation must be solved."""
        if self.drop_slack(worker, TREE_SLACK) + self.add_from_pool(worker, TREE_CUTS, TREE_IDLE):
            return worker.evaluate_and_fix()
        return SOLVED

    cdef int add_from_pool(self, Worker worker, int most, int oldest) except -1 nogil:
        cdef double before = worker.shared.pool.work
        cdef Cut* cut
        cdef int k
        worker.shared.pool.select(worker.relaxation.x, most, oldest, self.places)
        worker.other_work += worker.shared.pool.work - before
        for k in range(self.places.size()):
            cut = &worker.shared.pool.cuts[self.places[k]]
            worker.relaxation.add_cut(
                Line(cut.index.size(), cut.index.data(), cut.value.data()), cut.upper, self.places[k]
            )
        return self.places.size()

    cdef int drop_slack(self, Worker worker, int oldest) except -1 nogil:
        cdef Cut* cut
        cdef int k
        worker.relaxation.drop_slack_cuts(oldest, self.places)
        for k in range(self.places.size()):
            cut = &worker.shared.pool.cuts[self.places[k]]
            cut.is_in_use, cut.age = False, 0
        return self.places.size()

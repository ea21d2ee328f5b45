"""A round of cuts: the separators fill the pool, the best of it joins the relaxation, and cuts that
have been slack for a while go back.
"""

cimport cython

from ...linalg.sparse._scaled_matrix cimport Line, entries_of
from ...simplex._stored_basis cimport load_basis, store_basis
from .._worker cimport SOLVED, work_so_far
from ._pool cimport Cut
from ._separator cimport Separator

# The most cuts in a round, and the rounds for which one may be slack in the relaxation or idle in
# the pool: at the root...
cdef int ROOT_CUTS = 500, ROOT_SLACK = 3, ROOT_IDLE = 5
# ...and in the tree, where a round comes with each plunge.
cdef int TREE_CUTS = 20, TREE_SLACK = 2, TREE_IDLE = 50
# The counted nanoseconds of a separator in a round, per unit of effort: in all, and for each entry.
cdef double LEAST_WORK = 2e6, WORK_PER_ENTRY = 150


@cython.final
cdef class Separation:
    def __init__(self, Combination combination, separators, Separator dense):
        """The cuts of the last tend to be dense, and to get in the way of the others."""
        self.combination, self.owned = combination, [*separators, dense]
        for separator in self.owned:
            self.separators.push_back(<void*> <Separator?> separator)

    def at_root(self, Worker worker, double effort, bint with_dense):
        """The relaxation must be solved. Returns how many cuts it has gained."""
        with nogil:
            self.fill_pool(worker, effort, with_dense)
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

    cdef int fill_pool(self, Worker worker, double effort, bint with_dense) except -1 nogil:
        cdef double budget = effort * (LEAST_WORK + WORK_PER_ENTRY * entries_of(worker.problem.A))
        cdef int k
        self.combination.look(worker)
        for k in range(self.separators.size() - (not with_dense)):
            (<Separator> self.separators[k]).separate(worker, work_so_far(worker) + budget)
        return 0

    cdef int at_node(self, Worker worker) except -1 nogil:
        """From the pool alone. Returns the state of the node, whose relaxation must be solved."""
        if self.add_from_pool(worker, TREE_CUTS, TREE_IDLE):
            return worker.evaluate_and_fix()
        return SOLVED

    cdef int add_from_pool(self, Worker worker, int most, int oldest) except -1 nogil:
        cdef double before = worker.shared.pool.work
        cdef int k
        worker.shared.pool.select(worker.relaxation.x, most, oldest, self.places)
        worker.other_work += worker.shared.pool.work - before
        for k in range(self.places.size()):
            self.add_cut(worker, self.places[k])
        return self.places.size()

    cdef int add_cut(self, Worker worker, int place) except -1 nogil:
        cdef Cut* cut = &worker.shared.pool.cuts[place]
        cut.is_in_use = True
        cdef Line row = Line(cut.index.size(), cut.index.data(), cut.value.data())
        return worker.relaxation.add_cut(row, cut.upper, place)

    cdef int remember_basis(self, Worker worker, Node* node) except -1 nogil:
        """Its cuts are remembered by their places in the pool, since their rows may be deleted."""
        cdef int k, first = worker.problem.n + worker.problem.m
        store_basis(worker.relaxation.lp, &node.basis)
        node.has_basis = True
        node.tight_cuts.clear()
        for k in range(worker.relaxation.cuts.size()):
            if worker.relaxation.lp.tableau.position[first + k] < 0:
                node.tight_cuts.push_back(worker.relaxation.cuts[k].cut)
                node.basis.nonbasic_rows.pop_back()
        return 0

    cdef int recall_basis(self, Worker worker, Node* node) except -1 nogil:
        cdef int k, place, first = worker.problem.m
        self.is_tight.assign(worker.shared.pool.cuts.size(), False)
        for k in range(node.tight_cuts.size()):
            place = node.tight_cuts[k]
            self.is_tight[place] = True
            if not worker.shared.pool.cuts[place].is_in_use:
                self.add_cut(worker, place)
        for k in range(worker.relaxation.cuts.size()):
            if self.is_tight[worker.relaxation.cuts[k].cut]:
                node.basis.nonbasic_rows.push_back(worker.relaxation.lp.row_id[first + k])
        load_basis(worker.relaxation.lp, &node.basis)
        return self.drop_slack(worker, TREE_SLACK)

    cdef int drop_slack(self, Worker worker, int oldest) except -1 nogil:
        cdef Cut* cut
        cdef int k
        worker.relaxation.drop_slack_cuts(oldest, self.places)
        for k in range(self.places.size()):
            cut = &worker.shared.pool.cuts[self.places[k]]
            cut.is_in_use, cut.age = False, 0
        return self.places.size()

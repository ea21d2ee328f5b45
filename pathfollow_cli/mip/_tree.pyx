"""Branch and bound: best-bound search with plunging.

A *plunge* starts at the open node with the least bound, and goes depth first while the bounds stay
near that one. There the basis and the domain are already at hand, and solutions tend to lie deep.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf
from libcpp.utility cimport move

from ..runtime._vector cimport vector
from ._domain cimport BY_CHOICE, BY_PROBING, Bound, side_of
from ._queue cimport Node, NodeQueue
from ._relaxation cimport fraction
from ._shared cimport REJECTED, rounded_up
from ._worker cimport PRUNED, SOLVED, UNBOUNDED, Worker, work_so_far
from .branching._fallback cimport split_anyhow
from .branching._pseudocosts cimport unit_gain
from .branching._reliability cimport Reliability
from .branching._sets cimport split_open_set, split_violated_set, violated_set
from .branching._split cimport Child, Split
from .cuts._rounds cimport Separation
from .heuristics._diving cimport Diving
from .propagation._propagate cimport propagate

# A plunge goes on within this share of the way from the least bound to the best solution...
cdef double PLUNGE_SHARE = 0.3
# ...and for at most this many steps back. Of the siblings that it passes, it keeps this many.
cdef int MOST_BACKTRACKS = 10, MOST_SIBLINGS = 64
# The shares of all the work for strong branching, with some nanoseconds besides, diving and cuts.
cdef double BRANCHING_SHARE = 0.4, LEAST_BRANCHING = 1e8, DIVING_SHARE = 0.07, CUTTING_SHARE = 0.1
# The most nodes that are looked at when some are given to another tree.
cdef int SHARED_NODES = 16
# A solution settles its node if it is within this share of the node's bound.
cdef double SETTLED = 1e-9


@cython.final
cdef class Tree:
    """`is_empty_box(lower, upper)` is asked about a box whose relaxation is unbounded and whose
    sets are settled. It raises if the box holds a solution, and otherwise says if it is empty.
    """

    cdef Worker worker
    cdef Separation separation
    cdef Diving diving
    cdef Reliability branching
    cdef NodeQueue queue
    cdef object is_empty_box
    cdef Node node
    cdef vector[Node] siblings
    cdef Split split
    cdef bint has_node, is_first_of_plunge
    cdef int backtracks
    cdef double first_work, diving_work, cutting_work, dropped
    cdef readonly Py_ssize_t nodes

    def __init__(self, Worker worker, Separation separation, is_empty_box):
        self.worker, self.separation, self.diving = worker, separation, Diving(0)
        self.branching, self.queue, self.is_empty_box = Reliability(), NodeQueue(), is_empty_box
        self.dropped, self.first_work = INFINITY, work_so_far(worker)

    def add_root(self, double bound):
        self.node.bound = self.node.estimate = bound
        self.queue.push(&self.node)

    @property
    def bound(self):
        """No solution of the problem is better than both this and the best."""
        return min(self.least_open_bound(), self.dropped)

    @property
    def open_nodes(self):
        return self.queue.heap.size() + self.siblings.size() + self.has_node

    @property
    def size_in_bytes(self):
        return self.queue.size_in_bytes

    def run(self, double work, Py_ssize_t most_nodes):
        """Until the tree is finished, or has had this much more work, or these more nodes."""
        cdef double until = work_so_far(self.worker) + work
        most_nodes += self.nodes
        with nogil:
            while self.nodes < most_nodes and work_so_far(self.worker) < until:
                if not (self.has_node or self.backtrack() or self.begin_plunge()):
                    break
                self.nodes += 1
                self.worker.other_work += 1000
                if self.solve_node():
                    self.descend()
                else:
                    self.has_node = False

    def suspend(self):
        """End the plunge, so that all the open nodes can be given away."""
        if self.has_node:
            self.keep_open(&self.node)
        self.has_node = False
        self.queue_siblings()

    def share_with(self, Tree other, bint is_idle):
        """Give it those best nodes that beat its own; every second one, unless this is idle."""
        cdef vector[Node] kept
        cdef Node node
        cdef double its_best = other.queue.least_bound()
        cdef bint is_short = 4 * other.open_nodes < self.open_nodes
        cdef int k, p
        if not other.open_nodes:
            self.queue_siblings()
        for k in range(min(self.queue.heap.size(), SHARED_NODES)):
            if not (is_short or self.queue.least_bound() < its_best):
                break
            self.queue.pop(&node)
            if not is_idle and (k + self.has_node) % 2 == 0:
                kept.push_back(node)
                continue
            for p in range(node.tight_cuts.size()):
                node.tight_cuts[p] = other.worker.shared.pool.adopt(
                    &self.worker.shared.pool.cuts[node.tight_cuts[p]]
                )
            other.queue.push(&node)
        for k in range(kept.size()):
            self.queue.push(&kept[k])

    cdef double least_open_bound(self) noexcept nogil:
        cdef double bound = self.node.bound if self.has_node else INFINITY
        cdef int k
        for k in range(self.siblings.size()):
            bound = min(bound, self.siblings[k].bound)
        return min(bound, self.queue.least_bound())

    # Choosing the next node.

    cdef int queue_siblings(self) except -1 nogil:
        while not self.siblings.empty():
            self.keep_open(&self.siblings.back())
            self.siblings.pop_back()
        return 0

    cdef bint begin_plunge(self) except -1 nogil:
        self.queue_siblings()
        if self.queue.heap.empty():
            return False
        if self.is_closed(self.queue.least_bound()) or not self.worker.return_to_root():
            self.queue.heap.clear()
            return False
        self.queue.pop(&self.node)
        self.has_node, self.is_first_of_plunge, self.backtracks = True, True, 0
        if self.node.has_basis:
            self.separation.recall_basis(self.worker, &self.node)
        self.apply(0)
        return True

    cdef bint backtrack(self) except -1 nogil:
        while not self.siblings.empty() and self.is_closed(self.siblings.back().bound):
            self.siblings.pop_back()
        self.backtracks += 1
        if self.siblings.empty() or self.backtracks > MOST_BACKTRACKS:
            return False
        if not self.is_promising(self.siblings.back().bound):
            return False
        self.node, self.has_node = move(self.siblings.back()), True
        self.siblings.pop_back()
        self.worker.domain.undo(self.node.mark)
        self.apply(self.node.first_own)
        return True

    cdef int descend(self) except -1 nogil:
        """Go on to the first child of the split, if it is promising, and keep the second."""
        self.node.estimate = estimate(self.worker, self.node.bound)
        self.node.parent_bound = self.worker.relaxation.bound
        if self.node.path.size() > 4 * self.worker.problem.n:
            drop_superseded(self.node.path, self.worker.problem.n)
        if self.siblings.size() == MOST_SIBLINGS:
            self.queue_siblings()
        self.worker.other_work += 5 * self.node.path.size()
        self.node.first_own, self.node.mark = self.node.path.size(), self.worker.domain.trail.size()
        self.separation.remember_basis(self.worker, &self.node)
        self.siblings.push_back(self.node)
        self.become(&self.siblings.back(), &self.split.second)
        self.become(&self.node, &self.split.first)
        if self.is_promising(self.node.bound):
            return self.apply(self.node.first_own)
        self.keep_open(&self.node)
        self.has_node = False
        return 0

    cdef int become(self, Node* node, Child* child) except -1 nogil:
        cdef int k
        for k in range(child.bounds.size()):
            node.path.push_back(child.bounds[k])
        node.bound = max(node.bound, rounded_up(self.worker.shared, child.objective))
        node.distance = child.distance
        return 0

    cdef int apply(self, int first) except -1 nogil:
        """Conflict analysis needs to know what followed from each of the earlier choices."""
        cdef int k
        for k in range(first, self.node.path.size()):
            if k <= self.node.first_own:
                propagate(self.worker.domain)
            self.worker.domain.tighten(self.node.path[k], BY_CHOICE)
        return 0

    cdef int keep_open(self, Node* node) except -1 nogil:
        return 0 if self.is_closed(node.bound) else self.queue.push(node)

    cdef bint is_promising(self, double bound) noexcept nogil:
        cdef double least = self.least_open_bound(), best = self.worker.shared.best
        if bound >= min(self.worker.shared.cutoff, self.worker.shared.good_enough):
            return False
        return isinf(best) or isinf(least) or bound <= least + PLUNGE_SHARE * (best - least)

    cdef bint is_closed(self, double bound) noexcept nogil:
        """Whether a node with this bound needs no more work. If so, the caller must drop it."""
        if self.worker.shared.good_enough <= bound < self.worker.shared.cutoff:
            self.dropped = min(self.dropped, bound)
        return bound >= min(self.worker.shared.cutoff, self.worker.shared.good_enough)

    # Solving a node.

    cdef bint solve_node(self) except -1 nogil:
        """Returns whether it must be split."""
        cdef int k, mark = self.worker.domain.trail.size(), state = self.worker.evaluate_and_fix()
        self.learn(state, self.worker.domain.trail.size() - mark)
        if self.is_first_of_plunge and state == SOLVED:
            state = self.strengthen()
        self.is_first_of_plunge = False
        while state != PRUNED:
            self.node.bound = max(
                self.node.bound, rounded_up(self.worker.shared, self.worker.relaxation.bound)
            )
            if self.is_closed(self.node.bound):
                return False
            if state != SOLVED:
                return self.split_unsolved(state)
            if self.worker.relaxation.fractional.empty():
                return self.split_whole()
            self.branching.choose(
                self.worker, self.share(BRANCHING_SHARE) + LEAST_BRANCHING, &self.split
            )
            if self.branching.deduced.empty():
                return True
            for k in range(self.branching.deduced.size()):
                self.node.path.push_back(self.branching.deduced[k])
                self.worker.domain.tighten(self.branching.deduced[k], BY_PROBING)
            state = self.worker.evaluate_and_fix()
        return False

    cdef int learn(self, int state, int inferences) except -1 nogil:
        """Update the pseudocosts of the branching that made the node."""
        cdef double gain = INFINITY
        if not self.node.distance or isinf(self.node.parent_bound):
            return 0
        if state != PRUNED:
            gain = (self.worker.relaxation.bound - self.node.parent_bound) / self.node.distance
        cdef Bound last = self.node.path.back()
        if gain > -INFINITY:
            self.worker.pseudocosts.observe(last.column, not last.is_upper, gain, inferences)
        return 0

    cdef int strengthen(self) except -1 nogil:
        """At the start of a plunge: renew the cuts, and dive if that is due."""
        cdef double before = work_so_far(self.worker)
        if self.cutting_work < self.share(CUTTING_SHARE):
            self.separation.fill_pool(self.worker, 1, False)
            self.cutting_work += work_so_far(self.worker) - before
        cdef int state = self.separation.at_node(self.worker)
        before = work_so_far(self.worker)
        if state == SOLVED and self.diving_work < self.share(DIVING_SHARE):
            self.diving.dive(self.worker, self.share(DIVING_SHARE))
            self.diving_work += work_so_far(self.worker) - before
        return state

    cdef double share(self, double part) noexcept nogil:
        return part * (work_so_far(self.worker) - self.first_work)

    cdef bint split_whole(self) except -1 nogil:
        """The relaxation's optimum is whole. It settles the node only if it passes the check."""
        cdef int k = violated_set(self.worker.problem, self.worker.relaxation.x)
        if k >= 0:
            split_violated_set(self.worker.problem, k, self.worker.relaxation.x, &self.split)
            return True
        self.worker.offer_relaxation("branching")
        cdef double best = self.worker.shared.best
        if not isinf(best) and self.node.bound >= best - SETTLED * fabs(best):
            return False
        return not self.is_closed(self.node.bound) and self.split_blindly()

    cdef bint split_unsolved(self, int state) except -1 nogil:
        if state != UNBOUNDED or self.node.bound > -INFINITY:
            return self.split_blindly()
        if split_open_set(self.worker.domain, &self.split):
            return True
        with gil:
            if not self.is_empty_box(*self.worker.domain.bounds):
                self.dropped = -INFINITY
        return False

    cdef bint split_blindly(self) except -1 nogil:
        """With nothing left to split, the check solves what remains, on the original model."""
        cdef vector[double] x
        cdef int j, verdict
        if split_anyhow(self.worker.domain, self.worker.relaxation.x, &self.split):
            return True
        x = self.worker.relaxation.x
        for j in range(x.size()):
            x[j] = min(max(x[j], self.worker.domain.lower[j]), self.worker.domain.upper[j])
        # With sets it solves less than the node: the members that are 0 in x stay there.
        verdict = self.worker.shared.offer(x, "branching", True)
        if verdict == REJECTED or self.worker.problem.sets.size():
            self.dropped = min(self.dropped, self.node.bound)
        return False


cdef int drop_superseded(vector[Bound]& path, int n) except -1 nogil:
    """Keep only the last bound on each side of each column."""
    cdef vector[int] last
    cdef int k, kept = 0
    last.resize(2 * n)
    for k in range(path.size()):
        last[side_of(path[k])] = k
    for k in range(path.size()):
        path[kept] = path[k]
        kept += last[side_of(path[k])] == k
    path.resize(kept)
    return 0


cdef double estimate(Worker worker, double bound) noexcept nogil:
    """Of the best solution below a node: each fractional column moves its cheaper way."""
    cdef double f
    cdef int j, k
    for k in range(worker.relaxation.fractional.size()):
        j = worker.relaxation.fractional[k]
        f = fraction(worker.relaxation.x[j])
        bound += min(
            f * unit_gain(worker.pseudocosts, j, False),
            (1 - f) * unit_gain(worker.pseudocosts, j, True),
        )
    return bound

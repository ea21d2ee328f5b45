"""Mixed dicut inequalities, for flows with fixed charges (Ortega and Wolsey, Networks 41, 2003).

Summing the rows of a set of nodes gives  Σ a x >= d,  the set's demand. An arc that enters the set
has a > 0, and may have a *switch*: an integer y with x <= M y. No arc need carry more than d, so

    Σ (a x,  or else min(d, a M) y)  >=  d,

over the arcs that enter, whichever term is taken for each. A set is grown greedily from each node,
by the neighbour that leaves the least of that sum.
"""

from libc.math cimport INFINITY, fabs, isinf

from ...linalg.sparse._scaled_matrix cimport Line, row_of
from ...runtime._vector cimport vector
from .._problem cimport Problem
from .._worker cimport Worker, draw, work_so_far
from ._combination cimport Combination, Limit, entry_of
from ._separator cimport Separator, submit

# A set has at most these nodes, and stops growing this long after its best cut.
cdef int MOST_NODES = 300, PATIENCE = 20
# A cut must be violated by this share of its demand.
cdef double LEAST_VIOLATION = 1e-3
# A demand is lowered by the first share of its terms, and is too near 0 below the second.
cdef double ROUNDING = 1e-13, LEAST_DEMAND = 1e-6
# A flow or an entry below the first of these is 0, and no node has a weight above the second.
cdef double ZERO = 1e-9, HEAVIEST = 1e4
# Ties between neighbours are broken by random numbers up to this.
cdef double TIE = 1e-3


cdef struct Arc:
    int switch  # or -1. An integer column is its own.
    double capacity
    int nodes  # how many it meets


# An arc with some flow, as one node sees it. `other` is its other node, or -1.
cdef struct Link:
    int arc, other
    double entry, other_entry

cdef struct Member:
    int row
    double weight, demand  # of the set, up to this member


cdef class Dicuts(Separator):
    """A *node* is a row whose columns cannot be negative, and that has a flow with a switch."""

    cdef Combination combination
    cdef vector[Arc] arcs
    cdef vector[int] nodes
    cdef vector[vector[Link]] links  # by row
    cdef vector[Member] members
    cdef vector[Link] border  # of the set, with the members' weights
    cdef vector[double] entry  # of each arc in the sum of the members
    cdef vector[char] is_member, is_covered
    cdef int next_node

    def __init__(self, Combination combination):
        self.combination = combination

    cdef int separate(self, Worker worker, double until) except -1 nogil:
        """A round that is cut short is carried on by the next."""
        cdef int i
        if self.arcs.empty():
            self.find_network(worker.problem)
        if self.nodes.empty():
            return 0
        self.find_links(worker)
        self.is_covered.assign(worker.problem.m, False)
        for _ in range(self.nodes.size()):
            if work_so_far(worker) > until:
                break
            self.next_node = (self.next_node + 1) % self.nodes.size()
            i = self.nodes[self.next_node]
            if worker.problem.row_lower[i] > 0 and not self.is_covered[i]:
                self.grow(worker, Member(i, 1, worker.problem.row_lower[i]))
            elif worker.problem.row_upper[i] < 0 and not self.is_covered[i]:
                self.grow(worker, Member(i, -1, -worker.problem.row_upper[i]))
        return 0

    cdef int find_network(self, Problem problem) except -1 nogil:
        cdef Limit limit
        cdef Line row
        cdef int i, j, k, p
        for j in range(problem.n):
            self.arcs.push_back(Arc(j, 1, 0) if problem.is_integer[j] else Arc(-1, INFINITY, 0))
        for k in range(self.combination.variable_bounds.size()):
            j = self.combination.variable_bounds[k].column
            limit = self.combination.variable_bounds[k].limit
            if self.combination.variable_bounds[k].is_upper and limit.offset == 0:
                if 0 < limit.slope < self.arcs[j].capacity and problem.lower[limit.switch] >= 0:
                    self.arcs[j] = Arc(limit.switch, limit.slope, 0)
        for i in range(problem.m):
            row = row_of(problem.A, i)
            if self.is_node(problem, row):
                self.nodes.push_back(i)
                for p in range(row.count):
                    self.arcs[row.index[p]].nodes += 1
        self.links.resize(problem.m)
        self.entry.assign(problem.n, 0)
        self.is_member.assign(problem.m, False)
        return 0

    cdef bint is_node(self, Problem problem, Line row) noexcept nogil:
        cdef int j, p, switched = 0, integers = 0
        for p in range(row.count):
            j = row.index[p]
            if problem.lower[j] < 0:
                return False
            integers += problem.is_integer[j]
            switched += self.arcs[j].switch >= 0 and not problem.is_integer[j]
        return switched and not (row.count == 2 and integers)

    cdef int find_links(self, Worker worker) except -1 nogil:
        """An arc with no flow adds nothing to a cut's sum, and plays no part in the search."""
        cdef vector[Link] first_end
        cdef Link* end
        cdef Line row
        cdef int i, j, k, p
        first_end.assign(worker.problem.n, Link(-1, -1, 0, 0))  # here `arc` is a place in `links`
        for k in range(self.nodes.size()):
            i = self.nodes[k]
            row = row_of(worker.problem.A, i)
            self.links[i].clear()
            worker.other_work += 5 * row.count
            for p in range(row.count):
                j, end = row.index[p], &first_end[row.index[p]]
                if worker.relaxation.x[j] <= ZERO:
                    continue
                self.links[i].push_back(Link(j, end.other, row.value[p], end.entry))
                if end.other >= 0:
                    self.links[end.other][end.arc].other = i
                    self.links[end.other][end.arc].other_entry = row.value[p]
                elif self.arcs[j].nodes == 2:
                    end[0] = Link(self.links[i].size() - 1, i, row.value[p], 0)
        return 0

    cdef int grow(self, Worker worker, Member member) except -1 nogil:
        """Submit the first set that gives a cut, which is the sparsest, and the best."""
        cdef double violation, to_beat = LEAST_VIOLATION
        cdef int k, first = 0, best = 0
        self.members.clear()
        self.border.clear()
        while member.row >= 0 and self.members.size() < (best + PATIENCE if best else MOST_NODES):
            self.join(member)
            violation = 1
            for k in range(self.border.size()):
                violation -= self.share(worker, self.border[k].arc, 0, member.demand)
            if violation > to_beat:
                to_beat, best = violation + LEAST_VIOLATION, self.members.size()
                first = first or best
            member = self.best_neighbour(worker, member.demand)
        for k in range(self.border.size()):
            self.entry[self.border[k].arc] = 0
        for k in range(self.members.size()):
            self.is_member[self.members[k].row] = False
            self.is_covered[self.members[k].row] |= k < first
        if first < best:
            self.submit_cut(worker, first)
        return self.submit_cut(worker, best) if best else 0

    cdef int join(self, Member member) except -1 nogil:
        cdef Link link
        cdef int k, kept = 0
        self.members.push_back(member)
        self.is_member[member.row] = True
        for k in range(self.links[member.row].size()):
            link = self.links[member.row][k]
            if not self.entry[link.arc]:
                self.border.push_back(link)
            self.entry[link.arc] += member.weight * link.entry
        for k in range(self.border.size()):
            if fabs(self.entry[self.border[k].arc]) > ZERO:
                self.border[kept] = self.border[k]
                kept += 1
            else:
                self.entry[self.border[k].arc] = 0
        self.border.resize(kept)
        return 0

    cdef inline double share(
        self, Worker worker, int j, double change, double demand
    ) noexcept nogil:
        """The lesser of an arc's two terms, over the demand, once its entry has changed by this."""
        cdef double a = max(self.entry[j] + change, 0.0) / demand
        cdef double by_flow = a * worker.relaxation.x[j]
        cdef Arc arc = self.arcs[j]
        if arc.switch < 0:
            return by_flow
        return min(by_flow, min(a * arc.capacity, 1.0) * worker.relaxation.x[arc.switch])

    cdef Member best_neighbour(self, Worker worker, double demand) noexcept nogil:
        """Its weight cancels an arc that enters the set. Its row is -1 if there is none."""
        cdef Member best = Member(-1, 0, 0)
        cdef double weight, side, new_demand, rise, least = INFINITY
        cdef Link link
        cdef int i, k, p
        for k in range(self.border.size()):
            i = self.border[k].other
            if i < 0 or self.is_member[i] or self.entry[self.border[k].arc] < 0:
                continue
            weight = -self.entry[self.border[k].arc] / self.border[k].other_entry
            side = worker.problem.row_lower[i] if weight > 0 else worker.problem.row_upper[i]
            new_demand, rise = demand + weight * side, TIE * draw(worker)
            if isinf(side) or not (new_demand > LEAST_DEMAND * demand and fabs(weight) < HEAVIEST):
                continue
            for p in range(self.links[i].size()):
                link = self.links[i][p]
                rise += self.share(worker, link.arc, weight * link.entry, new_demand)
                rise -= self.share(worker, link.arc, 0, new_demand)
            worker.other_work += 20 + 15 * self.links[i].size()
            if rise < least:
                best, least = Member(i, weight, new_demand), rise
        worker.other_work += 50 + 15 * self.border.size()
        return best

    cdef int submit_cut(self, Worker worker, int count) except -1 nogil:
        """That of the first members, from their whole rows."""
        cdef double a, by_switch, demand = self.members[count - 1].demand, size = 0
        cdef int j, k
        cdef Arc arc
        self.combination.clear()
        for k in range(count):
            self.combination.add_row(worker, self.members[k].row, self.members[k].weight)
            size += self.members[k].demand
        demand -= ROUNDING * size
        if demand < LEAST_DEMAND * size:
            return 0
        self.combination.substituted.reset(worker.problem.n)
        for k in range(self.combination.sums.listed.size()):
            j = self.combination.sums.listed[k]
            a = entry_of(self.combination.sums, j)
            if j >= worker.problem.n or a <= 0:
                continue
            arc = self.arcs[j]
            by_switch = min(a * arc.capacity, demand)
            if arc.switch >= 0 and (
                by_switch * worker.relaxation.x[arc.switch] <= a * worker.relaxation.x[j] + ZERO
            ):
                j, a = arc.switch, by_switch
            self.combination.substituted.add(j, a, -1)
        self.combination.cut.index = self.combination.substituted.listed
        self.combination.cut.value.clear()
        for k in range(self.combination.cut.index.size()):
            j = self.combination.cut.index[k]
            self.combination.cut.value.push_back(entry_of(self.combination.substituted, j))
        self.combination.cut.upper = -demand
        return submit(worker, &self.combination.cut, "dicut")

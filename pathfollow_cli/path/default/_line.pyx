"""The vector work of the step rule, each formula in one pass that threads share."""

cimport cython
from libc.math cimport INFINITY

from ...runtime._pool cimport NogilPool, Range, Work, share
from .._point cimport Point, blank, move

from ...runtime.recycling import recycled

cdef enum:
    BLENDS = 7
    MOST_PARTS = 16  # more would only wait for memory

cdef double PER_PAIR = 3  # nanoseconds in a pass
# The weights at which a corrector is tried; the largest is last.
CORRECTOR_WEIGHTS = 1.0, 0.85, 0.7, 0.5, 0.3, 0.15, 1.4
cdef double[BLENDS] WEIGHTS = CORRECTOR_WEIGHTS


cdef struct Blocks:
    # For each weight, the largest -dv / v, and where it is.
    double[BLENDS] ratio
    Py_ssize_t[BLENDS] at


@cython.final
cdef class Line:
    """A direction from a point, and how far s and z can go along it.

    Given an `older` line from the same point, the direction is first overwritten by a blend of the
    two: older + w (direction - older), with a primal and a dual w that allow the longest steps.
    """

    cdef readonly double primal_limit, dual_limit
    cdef readonly double primal, dual  # the same, up to a full step
    cdef readonly Py_ssize_t primal_blocker, dual_blocker  # or -1

    cdef Point at, d
    cdef NogilPool pool
    cdef int parts
    # The arguments and the results of the current pass.
    cdef Point older, new
    cdef double[::1] change
    cdef double primal_factor, dual_factor, low, high
    cdef Blocks[MOST_PARTS] primal_blocks, dual_blocks
    cdef double[MOST_PARTS] sums

    def __init__(
        self,
        NogilPool pool,
        Point point not None,
        Point direction not None,
        Line older=None,
        bint common_step=False,
    ):
        self.at, self.d, self.pool = point, direction, pool
        self.older = None if older is None else older.d
        self.parts = pool.reserve(PER_PAIR * self.at.S.shape[0], MOST_PARTS)
        self.in_parts(<Work>Line.find_blocks)
        cdef int blends = 1 if older is None else BLENDS
        cdef int primal = best_blend(self.primal_blocks, self.parts, blends)
        cdef int dual = best_blend(self.dual_blocks, self.parts, blends)
        if primal or dual:
            self.primal_factor, self.dual_factor = WEIGHTS[primal], WEIGHTS[dual]
            self.in_parts(<Work>Line.blend)
        self.older = None
        self.primal_limit = reciprocal(self.primal_blocks[0].ratio[primal])
        self.dual_limit = reciprocal(self.dual_blocks[0].ratio[dual])
        self.primal_blocker = self.primal_blocks[0].at[primal]
        self.dual_blocker = self.dual_blocks[0].at[dual]
        self.primal, self.dual = min(self.primal_limit, 1.0), min(self.dual_limit, 1.0)
        if common_step:
            self.primal = self.dual = min(self.primal, self.dual)

    cdef void in_parts(self, Work work) noexcept:
        with nogil:
            self.pool.run(work, <void*>self, self.parts)

    cdef void find_blocks(self, int part) noexcept nogil:
        cdef Range pairs = share(self.at.S.shape[0], part, self.parts)
        if self.older is None:
            block(self.at.S, self.d.S, pairs, &self.primal_blocks[part])
            block(self.at.Z, self.d.Z, pairs, &self.dual_blocks[part])
        else:
            self.primal_blocks[part] = blocks(self.at.S, self.older.S, self.d.S, pairs)
            self.dual_blocks[part] = blocks(self.at.Z, self.older.Z, self.d.Z, pairs)

    cdef void blend(self, int part) noexcept nogil:
        if self.primal_factor != 1:
            blend(self.older.S, self.d.S, self.primal_factor, part, self.parts)
            blend(self.older.X, self.d.X, self.primal_factor, part, self.parts)
        if self.dual_factor != 1:
            blend(self.older.Z, self.d.Z, self.dual_factor, part, self.parts)
            blend(self.older.Y, self.d.Y, self.dual_factor, part, self.parts)

    def complementarity(self):
        """s'z at the longest steps."""
        cdef double total = 0
        cdef int part
        self.in_parts(<Work>Line.add_products)
        for part in range(self.parts):
            total += self.sums[part]
        return total

    cdef void add_products(self, int part) noexcept nogil:
        cdef Range pairs = share(self.at.S.shape[0], part, self.parts)
        cdef double total = 0, primal = self.primal, dual = self.dual
        cdef Py_ssize_t k
        for k in range(pairs.begin, pairs.end):
            total += (self.at.S[k] + primal * self.d.S[k]) * (self.at.Z[k] + dual * self.d.Z[k])
        self.sums[part] = total

    def blocking_products(self):
        """For the primal step and the dual: what blocks it, times its partner after the other."""
        cdef Py_ssize_t j = self.primal_blocker, k = self.dual_blocker
        return (
            self.at.S[j] * (self.at.Z[j] + self.dual * self.d.Z[j]) if j >= 0 else 0.0,
            self.at.Z[k] * (self.at.S[k] + self.primal * self.d.S[k]) if k >= 0 else 0.0,
        )

    def moved(self, double primal, double dual):
        """The line's point, after steps of these lengths."""
        cdef Point new = blank(self.at.X.shape[0], self.at.Y.shape[0], self.at.S.shape[0])
        self.new, self.primal_factor, self.dual_factor = new, primal, dual
        self.in_parts(<Work>Line.advance)
        return new

    cdef void advance(self, int part) noexcept nogil:
        cdef Range columns = share(self.at.X.shape[0], part, self.parts)
        cdef Range rows = share(self.at.Y.shape[0], part, self.parts)
        cdef Range pairs = share(self.at.S.shape[0], part, self.parts)
        move(self.at.X, self.primal_factor, self.d.X, self.new.X, columns.begin, columns.end)
        move(self.at.S, self.primal_factor, self.d.S, self.new.S, pairs.begin, pairs.end)
        move(self.at.Y, self.dual_factor, self.d.Y, self.new.Y, rows.begin, rows.end)
        move(self.at.Z, self.dual_factor, self.d.Z, self.new.Z, pairs.begin, pairs.end)

    def second_order_change(self, double mu, double weight):
        """mu - s z - weight ds dz: Mehrotra's change of the products."""
        self.low, self.primal_factor = mu, weight
        return self.new_change(<Work>Line.correct)

    cdef new_change(self, Work work):
        self.change = change = recycled(self.at.S.shape[0])
        self.in_parts(work)
        self.change = None
        return change

    cdef void correct(self, int part) noexcept nogil:
        cdef Range pairs = share(self.at.S.shape[0], part, self.parts)
        cdef double mu = self.low, weight = self.primal_factor, product
        cdef Py_ssize_t k
        for k in range(pairs.begin, pairs.end):
            product = self.at.S[k] * self.at.Z[k]
            self.change[k] = mu - product - weight * self.d.S[k] * self.d.Z[k]

    def recentred_change(self, double primal, double dual, double low, double high):
        """Z ds + S dz, plus what would bring each product into [low, high] at these steps.

        A large product is lowered by `high` at most, lest the few largest take over the direction.
        """
        self.primal_factor, self.dual_factor, self.low, self.high = primal, dual, low, high
        return self.new_change(<Work>Line.recentre)

    cdef void recentre(self, int part) noexcept nogil:
        cdef Range pairs = share(self.at.S.shape[0], part, self.parts)
        cdef double primal = self.primal_factor, dual = self.dual_factor
        cdef double low = self.low, high = self.high, s, z, ds, dz, product
        cdef Py_ssize_t k
        for k in range(pairs.begin, pairs.end):
            s, z, ds, dz = self.at.S[k], self.at.Z[k], self.d.S[k], self.d.Z[k]
            product = (s + primal * ds) * (z + dual * dz)
            self.change[k] = z * ds + s * dz + max(min(max(product, low), high) - product, -high)


cdef inline double reciprocal(double ratio) noexcept:
    return 1 / ratio if ratio > 0 else INFINITY


cdef void block(
    const double[::1] v, const double[::1] dv, Range pairs, Blocks* found
) noexcept nogil:
    cdef double ratio = 0
    cdef Py_ssize_t k, at = -1
    for k in range(pairs.begin, pairs.end):
        if -dv[k] > ratio * v[k]:
            ratio, at = -dv[k] / v[k], k
    found.ratio[0], found.at[0] = ratio, at


cdef Blocks blocks(
    const double[::1] v, const double[::1] old, const double[::1] new, Range pairs
) noexcept nogil:
    cdef Blocks found
    cdef double dv, floor = 0, largest_weight = WEIGHTS[BLENDS - 1]
    cdef Py_ssize_t k, w
    for w in range(BLENDS):
        found.ratio[w], found.at[w] = 0, -1
    for k in range(pairs.begin, pairs.end):
        # dv is linear in the weight, so most components are ruled out by its two extremes.
        if -min(old[k], old[k] + largest_weight * (new[k] - old[k])) > floor * v[k]:
            floor = INFINITY
            for w in range(BLENDS):
                dv = old[k] + WEIGHTS[w] * (new[k] - old[k])
                if -dv > found.ratio[w] * v[k]:
                    found.ratio[w], found.at[w] = -dv / v[k], k
                floor = min(floor, found.ratio[w])
    return found


cdef int best_blend(Blocks* found, int parts, int blends) noexcept:
    """Merge the parts into the first, and pick the first weight of the longest step up to 1."""
    cdef int part, w, best = 0
    for w in range(blends):
        for part in range(1, parts):
            if found[part].ratio[w] > found[0].ratio[w]:
                found[0].ratio[w], found[0].at[w] = found[part].ratio[w], found[part].at[w]
        if max(found[0].ratio[w], 1.0) < found[0].ratio[best]:
            best = w
    return best


cdef void blend(
    const double[::1] old, double[::1] new, double weight, int part, int parts
) noexcept nogil:
    cdef Range entries = share(new.shape[0], part, parts)
    cdef Py_ssize_t k
    for k in range(entries.begin, entries.end):
        new[k] = old[k] + weight * (new[k] - old[k])

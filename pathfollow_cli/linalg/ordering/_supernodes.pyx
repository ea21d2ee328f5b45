"""The layout of L as panels: runs of columns that share their rows and form a dense block."""

from libc.stdint cimport int64_t

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...runtime._scratch cimport ints, ints_of, longs

import numpy as np

cdef enum:
    NONE = -1
    PER_EDGE = 4  # nanoseconds to follow an edge of the graph, or to place a row of a panel

# What a supernode costs in one iteration, in nanoseconds. Only the ratios matter.
cdef double PER_SUPERNODE = 200.0  # loop and call overheads
cdef double PER_ROW = 16.0  # indirect addressing in the triangular solves
cdef double PER_ENTRY = 16.0  # streaming L through some ten triangular solves
cdef double PER_SCATTER = 1.8  # adding one entry of an update into an ancestor
cdef double PER_FLOP = 0.045  # dgemm


cdef inline double cost(double width, double below) noexcept nogil:
    cdef double flops = width * (below * below + width * below + width * width / 3)
    return (
        PER_SUPERNODE
        + PER_ROW * below
        + PER_ENTRY * width * (below + width / 2)
        + PER_SCATTER * below * below / 2
        + PER_FLOP * flops
    )


def amalgamate(const int[::1] parent, const int[::1] count):
    """Merge supernodes into their parents wherever the stored zeros cost less than they save.

    Returns, for each column, the last column of its supernode, and the predicted nanoseconds for
    an iteration's factorisation and solves.
    """
    cdef int n = parent.shape[0], k, child
    cdef int[::1] width = ints_of(n, 1), first_child = ints_of(n, NONE), sibling = ints(n)
    result = np.arange(n, dtype=np.int32)
    cdef int[::1] last = result, by_count = sorted_by(count, n + 1)
    cdef double apart, total = 0
    for k in range(n):  # the tallest child comes first: it brings the fewest zeros
        child = by_count[k]
        if parent[child] != NONE:
            sibling[child], first_child[parent[child]] = first_child[parent[child]], child
    for k in range(n):
        child = first_child[k]
        while child != NONE:
            apart = cost(width[child], count[child] - 1) + cost(width[k], count[k] - 1)
            if cost(width[child] + width[k], count[k] - 1) < apart:
                width[k] += width[child]
                last[child] = k
            child = sibling[child]
    for k in reversed(range(n)):
        if last[k] == k:
            total += cost(width[k], count[k] - 1)
        last[k] = last[last[k]]
    return result, total


cdef int[::1] sorted_by(const int[::1] keys, int limit):
    """The positions of some keys below a limit, in a stable order."""
    cdef int[::1] place = ints_of(limit + 1, 0), order = ints(keys.shape[0])
    cdef int k
    for k in range(keys.shape[0]):
        place[keys[k] + 1] += 1
    for k in range(limit):
        place[k + 1] += place[k]
    for k in range(keys.shape[0]):
        order[place[keys[k]]] = k
        place[keys[k]] += 1
    return order


def cut_panels(elimination, int most):
    """Make each supernode consecutive, and cut it into a chain of equal panels of `most` columns
    at most. Returns (order, panel_of, lead), by column; (first, parent, row_start,
    value_start), by panel; and the greatest width and height. A column's lead is the first panel
    of its supernode.
    """
    cdef const int[::1] old_order = elimination.order, old_parent = elimination.parent
    cdef const int[::1] count = elimination.counts, last = elimination.supernode_end
    cdef int n = last.shape[0], k, end, panels = 0, begin = 0, left, width, pieces, piece, s = 0
    cdef int widest = 0, tallest = 0
    cdef int[::1] columns = sorted_by(last, n)
    cdef int[::1] widths = ints_of(n, 0), lead_of = ints(n)  # by last column
    for k in range(n):
        widths[last[k]] += 1
        lead_of[k], panels = panels, panels + (widths[k] + most - 1) // most
    by_column = [np.empty(n, np.int32) for _ in range(3)]
    by_panel = [np.zeros(panels + 1, np.int32), np.empty(panels, np.int32)]
    by_panel += [np.zeros(panels + 1, np.int64) for _ in range(2)]
    cdef int[::1] order = by_column[0], panel_of = by_column[1], lead = by_column[2]
    cdef int[::1] first = by_panel[0], parent = by_panel[1]
    cdef int64_t[::1] row_start = by_panel[2], value_start = by_panel[3]
    for end in range(n):
        left, pieces = widths[end], (widths[end] + most - 1) // most
        for piece in range(pieces):
            width = left - <int64_t>widths[end] * (pieces - 1 - piece) // pieces
            for k in range(begin, begin + width):
                order[k], panel_of[k], lead[k] = old_order[columns[k]], s, lead_of[end]
            first[s + 1], parent[s] = begin + width, s + 1
            row_start[s + 1] = row_start[s] + left + count[end] - 1
            value_start[s + 1] = value_start[s] + <int64_t>width * (left + count[end] - 1)
            widest, tallest = max(widest, width), max(tallest, left + count[end] - 1)
            s, begin, left = s + 1, begin + width, left - width
        if pieces:
            parent[s - 1] = NONE if old_parent[end] == NONE else lead_of[last[old_parent[end]]]
    return by_column, by_panel, (widest, tallest)


def panel_rows(
    const int64_t[::1] indptr,
    const int[::1] indices,
    const int[::1] order,
    const int[::1] position,
    const int[::1] panel_of,
    const int[::1] lead,
    const int[::1] parent,
    const int64_t[::1] row_start,
):
    """The rows of each panel in rising order, its own columns first.

    Row k of L reaches the panels on the paths from the entries of row k of the matrix up to the
    panel of column k. `parent` is the tree of the panels, and paths start at a column's `lead`,
    the first panel of its supernode, so that every supernode is a full block.
    """
    cdef int n = order.shape[0], panels = parent.shape[0], k, s
    cdef int64_t p, mean_panels = row_start[panels] // max(n, 1)
    cdef int[::1] rows = np.empty(row_start[panels], np.int32)
    cdef int64_t[::1] end = longs(panels)
    cdef int[::1] last_row = ints_of(panels, NONE)
    end[:] = row_start[:panels]
    cdef WorkCounter counter = work_counter("symbolic analysis")
    with nogil:
        for k in range(n):
            count_work(&counter, PER_EDGE * (indptr[order[k] + 1] - indptr[order[k]] + mean_panels))
            s = panel_of[k]
            rows[end[s]], last_row[s] = k, k
            end[s] += 1
            for p in range(indptr[order[k]], indptr[order[k] + 1]):
                if position[indices[p]] < k:
                    add_row(k, lead[position[indices[p]]], parent, last_row, end, rows)
            add_row(k, lead[k], parent, last_row, end, rows)
    return rows.base


cdef inline void add_row(
    int k, int s, const int[::1] parent, int[::1] last_row, int64_t[::1] end, int[::1] rows
) noexcept nogil:
    while last_row[s] != k:
        rows[end[s]], last_row[s] = k, k
        end[s] += 1
        s = parent[s]


def panel_work(
    const int[::1] first,
    const int64_t[::1] row_start,
    const int[::1] rows,
    const int[::1] panel_of,
):
    """For each panel, how many earlier panels update it, and the nanoseconds that it takes; and
    the sum of those.
    """
    cdef int panels = first.shape[0] - 1, s, target, previous, width
    cdef int64_t p
    cdef int64_t[::1] count = np.zeros(panels, np.int64)
    cdef double[::1] work = np.zeros(panels)
    for s in range(panels):
        previous, width = s, first[s + 1] - first[s]
        for p in range(row_start[s], row_start[s + 1]):
            target = panel_of[rows[p]]
            work[target] += (row_start[s + 1] - p) * (PER_SCATTER + 2 * width * PER_FLOP)
            if target != previous:
                count[target] += 1
                work[target] += PER_SUPERNODE
            previous = target
    cdef double total = 0
    for s in range(panels):
        total += work[s]
    return count.base, work.base, total


def panel_updates(
    const int[::1] sequence,
    const int64_t[::1] row_start,
    const int[::1] rows,
    const int[::1] panel_of,
    const int64_t[::1] counts,
):
    """Where each panel's updates start; and they, in the sequence in which their sources are
    computed.

    An update is (source, top, depth): rows top .. top + depth of the source are columns of the
    target.
    """
    cdef int k, s, target, previous
    cdef int64_t p, u = 0
    cdef int64_t[::1] start = np.zeros(counts.shape[0] + 1, np.int64), end = longs(counts.shape[0])
    for s in range(counts.shape[0]):
        end[s], start[s + 1] = start[s], start[s] + counts[s]
    cdef int[:, ::1] updates = np.zeros((start[counts.shape[0]], 3), np.int32)
    for k in range(sequence.shape[0]):
        s = previous = sequence[k]
        for p in range(row_start[s], row_start[s + 1]):
            target = panel_of[rows[p]]
            if target != previous:
                u = end[target]
                end[target] += 1
                updates[u, 0], updates[u, 1] = s, p - row_start[s]
            if target != s:
                updates[u, 2] += 1
            previous = target
    return start.base, updates.base


def shares_before(const int[::1] sequence, const double[::1] work, double total):
    """For each place in the sequence, the share of the work that comes before it."""
    result = np.empty(sequence.shape[0])
    cdef double[::1] shares = result
    cdef double done = 0
    cdef int k
    for k in range(sequence.shape[0]):
        shares[k], done = done / total, done + work[sequence[k]]
    return result


def subtree_sums(const int[::1] parent, const double[::1] values):
    """For each node, the sum of the values of it and its descendants."""
    cdef double[::1] sums = np.array(values)
    cdef int k
    for k in range(parent.shape[0]):
        if parent[k] != NONE:
            sums[parent[k]] += sums[k]
    return sums.base

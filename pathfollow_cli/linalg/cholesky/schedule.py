"""How threads share the panels of a factor: whole subtrees are independent of one another."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Indices, Mask, Offsets, Vector, where
from ...runtime.threads import ThreadPool
from ..ordering._supernodes import panel_updates, panel_work, shares_before, subtree_sums
from .layout import Layout

# For the factorisation, subtrees are cut to about this many a thread, which evens the load. For the
# substitutions, whose top is hard to share, each of these numbers is tried.
TASKS_PER_THREAD = 12
SUBTREES_PER_SHARE = (0.9, 1.2, 2, 5, 16)
# A thread must get this many times its usual least work, as the factor then lies in two caches.
LEAST_SHARES = 20
# A task shorter than this, in nanoseconds, is not worth handing over.
SHORTEST_TASK = 2e4
# Partial sums may take this share of the memory of the factor.
SUM_MEMORY = 0.25
# Nanoseconds in one substitution, for an entry and for a panel.
PER_ENTRY, PER_PANEL = 0.4, 15
# Threads can divide a panel of this many nanoseconds, and it then takes this share of the time.
DIVISIBLE, DIVIDED = 2e4, 0.7
# A subtree below this part of a share stays with its neighbours, as they share cache lines.
SMALL_SUBTREE = 0.02


class Shares(NamedTuple):
    """For `_triangular.pyx`: the runs of panels in the top, and then in each share."""

    threads: int
    run_start: Indices
    runs: Indices


class Schedule(NamedTuple):
    """Task t computes the items sequence[task_start[t] : task_start[t + 1]].

    The items are the panels, and then the partial sums. An item needs only earlier items of the
    sequence, and takes them in that order.
    """

    threads: int
    sequence: Indices
    task_start: Indices
    task_of: Indices
    update_start: Offsets
    updates: Indices
    sum_start: Indices
    """For each panel, its first partial sum."""
    sums: Offsets
    """For each partial sum: its panel, and where its updates begin and end."""
    progress: Vector
    """The share of the work that comes before each place in the sequence."""


def schedule_factorization(layout: Layout, pool: ThreadPool) -> Schedule:
    """Whole subtrees first, which never wait; then the top of the tree, as a pipeline."""
    structure = layout.row_start, layout.rows, layout.panel_of
    counts, work, total = panel_work(layout.first, *structure)
    threads, panels = pool.reserve(total / LEAST_SHARES), np.arange(len(work), dtype=np.int32)
    if threads == 1:
        updates = panel_updates(panels, *structure, counts)
        tasks = np.array([0, len(work)], np.int32), np.zeros_like(panels)
        no_sums = np.zeros(len(work) + 1, np.int32), np.empty((0, 3), np.int64)
        return Schedule(1, panels, *tasks, *updates, *no_sums, shares_before(panels, work, total))

    grain = max(total / (TASKS_PER_THREAD * threads), SHORTEST_TASK)
    below = subtree_sums(layout.parent, work)
    is_top = below > grain
    low, top = where(~is_top), where(is_top)
    top = top[np.argsort(below[top], kind="stable")]  # branches take turns, and seldom wait
    updates = panel_updates(np.concatenate([low, top]), *structure, counts)
    sums = _partial_sums(layout, *updates, is_top, work / total, grain / total)
    sum_start = np.searchsorted(sums[:, 0], np.arange(len(work) + 1)).astype(np.int32)
    sum_items = len(work) + np.arange(len(sums), dtype=np.int32)

    is_root = (layout.parent[low] < 0) | is_top[layout.parent[low]]
    low_ends = _cuts(work[low], where(is_root), grain)
    top_ends = len(low) + len(sums) + _cuts(work[top], panels[: len(top)], SHORTEST_TASK)
    sum_ends = len(low) + 1 + np.arange(len(sums))
    task_start = np.concatenate([[0], low_ends, sum_ends, top_ends]).astype(np.int32)
    sequence = np.concatenate([low, sum_items, top])
    task_of = np.empty_like(sequence)
    task_of[sequence] = np.repeat(np.arange(len(task_start) - 1), np.diff(task_start))
    progress = shares_before(sequence, np.append(work, np.zeros(len(sums))), total)
    return Schedule(threads, sequence, task_start, task_of, *updates, sum_start, sums, progress)


def _partial_sums(
    layout: Layout, start: Offsets, updates: Indices, is_top: Mask, work: Vector, grain: float
) -> Offsets:
    """A small panel that nearly every other updates, as that of the dense columns is, would keep
    one thread busy long after the rest. So its updates from the subtrees are summed in runs, each a
    task with a block of its own. Work is given here as a share of the whole.
    """
    # A panel gets a sum for each grain of its work, as far as its share of the memory allows.
    blocks_that_fit = work * SUM_MEMORY * layout.value_start[-1] / np.diff(layout.value_start)
    counts, sums = np.minimum(work / grain, blocks_that_fit).astype(np.int64), []
    for s in where(counts > 1).tolist():
        from_below = np.count_nonzero(~is_top[updates[start[s] : start[s + 1], 0]])
        ends = start[s] + from_below * np.arange(counts[s] + 1) // counts[s]
        sums += [(s, begin, end) for begin, end in pairwise(ends) if begin < end]
    return np.array(sums, np.int64).reshape(-1, 3)


def _cuts(work: Vector, allowed: Indices, grain: float) -> Indices:
    """The ends of runs of about `grain` work each; a run may end only at an allowed item."""
    grains = np.cumsum(work)[allowed] // grain
    is_end = np.diff(grains, prepend=0) > 0
    is_end[-1:] = True
    return allowed[is_end] + 1


def share_out(layout: Layout, pool: ThreadPool) -> Shares:
    panels = len(layout.parent)
    threads = pool.reserve(PER_ENTRY * int(layout.value_start[-1]) + PER_PANEL * panels)
    if threads == 1:
        return Shares(1, np.array([0, 1], np.int32), np.array([[0, panels]], np.int32))
    work = PER_ENTRY * np.diff(layout.value_start) + PER_PANEL
    below = subtree_sums(layout.parent, work)
    in_top = np.where(work > DIVISIBLE, DIVIDED * work, work)
    least, share_of = in_top.sum(), np.zeros_like(layout.parent)
    for subtrees in SUBTREES_PER_SHARE:
        trial = _balanced(layout.parent, below, below > work.sum() / (subtrees * threads), threads)
        time = in_top[trial == 0].sum() + np.bincount(trial, work)[1:].max(initial=0)
        if time < least:
            least, share_of = time, trial
    begins = where(np.diff(share_of, prepend=-1) != 0)
    runs = np.column_stack([begins, np.append(begins[1:], len(work))]).astype(np.int32)
    owners = share_of[begins]
    run_start = np.append(0, np.bincount(owners).cumsum()).astype(np.int32)
    return Shares(threads, run_start, runs[np.argsort(owners, kind="stable")])


def _balanced(parent: Indices, below: Vector, is_top: Mask, threads: int) -> Indices:
    """For each panel: 0 in the top of the tree, or the number of its share of the subtrees."""
    share_of, low = np.zeros_like(parent), where(~is_top)
    roots = low[(parent[low] < 0) | is_top[parent[low]]]
    loads, mean = np.zeros(threads), below[roots].sum() / threads
    is_small = below[roots] < SMALL_SUBTREE * mean
    large, small = roots[~is_small], roots[is_small]
    for root in large[np.argsort(-below[large], kind="stable")].tolist():
        lightest = loads.argmin()
        loads[lightest] += below[root]
        share_of[root] = lightest + 1
    room = np.cumsum(np.maximum(mean - loads, 0))
    filled = np.cumsum(below[small])
    share_of[small] = 1 + np.searchsorted(room[:-1], filled * room[-1] / max(below[small].sum(), 1))
    share_of[low] = share_of[roots[np.searchsorted(roots, low)]]  # a root follows its subtree
    return share_of

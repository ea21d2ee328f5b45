"""How threads share the panels of a factor: whole subtrees are independent of one another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Indices, Offsets, Vector, where
from ._supernodes import panel_updates, panel_work, subtree_sums
from .layout import Layout, offsets
from .threads import Team

# Subtrees are cut to about this many a thread, which evens the load: in the factorisation, and in
# the substitutions, where the top of the tree is left to one thread.
TASKS_PER_THREAD = 12
SUBTREES_PER_SHARE = 1.5
# A task shorter than this, in nanoseconds, is not worth the waking of a thread.
SHORTEST_TASK = 1e5
# Nanoseconds in one substitution, for an entry and for a panel.
PER_ENTRY, PER_PANEL = 0.6, 30


class Schedule(NamedTuple):
    """Task t computes the panels sequence[task_start[t] : task_start[t + 1]].

    A panel is updated only by panels earlier in the sequence, and in that order.
    """

    threads: int
    sequence: Indices
    task_start: Indices
    task_of: Indices
    update_start: Offsets
    updates: Indices
    progress: Vector
    """The share of the work that comes before each place in the sequence."""


def schedule_factorization(layout: Layout, team: Team) -> Schedule:
    structure = layout.row_start, layout.rows, layout.panel_of
    counts, work = panel_work(layout.first, *structure)
    threads = team.worthwhile(float(work.sum()))
    sequence, task_start = _tasks(layout.parent, work, threads)
    task_of = np.empty_like(sequence)
    task_of[sequence] = np.repeat(np.arange(len(task_start) - 1), np.diff(task_start))
    update_start = offsets(counts)
    updates = panel_updates(sequence, *structure, update_start)
    progress = (np.cumsum(work[sequence]) - work[sequence]) / work.sum()
    return Schedule(threads, sequence, task_start, task_of, update_start, updates, progress)


def _tasks(parent: Indices, work: Vector, threads: int) -> tuple[Indices, Indices]:
    """Whole subtrees first, which never wait; then the top of the tree, as a pipeline."""
    if threads == 1:
        return np.arange(len(work), dtype=np.int32), np.array([0, len(work)], np.int32)
    grain = max(work.sum() / (TASKS_PER_THREAD * threads), SHORTEST_TASK)
    below = subtree_sums(parent, work)
    is_top = below > grain
    low, top = where(~is_top), where(is_top)
    top = top[np.argsort(below[top], kind="stable")]  # branches take turns, and seldom wait
    low_ends = _cuts(work[low], where((parent[low] < 0) | is_top[parent[low]]), grain)
    top_ends = _cuts(work[top], np.arange(len(top), dtype=np.int32), SHORTEST_TASK)
    task_start = np.concatenate([[0], low_ends, len(low) + top_ends]).astype(np.int32)
    return np.concatenate([low, top]), task_start


def _cuts(work: Vector, allowed: Indices, grain: float) -> Indices:
    """The ends of runs of about `grain` work each; a run may end only at an allowed item."""
    grains = np.cumsum(work)[allowed] // grain
    is_end = np.diff(grains, prepend=0) > 0
    is_end[-1:] = True
    return allowed[is_end] + 1


def share_substitution(layout: Layout, team: Team) -> Indices:
    """For each panel: 0 in the top of the tree, or the number of its share of the subtrees."""
    share_of = np.zeros_like(layout.parent)
    work = PER_ENTRY * np.diff(layout.value_start) + PER_PANEL
    if team.worthwhile(work.sum()) == 1:
        return share_of
    below = subtree_sums(layout.parent, work)
    is_top = below > work.sum() / (SUBTREES_PER_SHARE * team.size)
    low = where(~is_top)
    loads = [0.0] * team.worthwhile(work[low].sum())
    if len(loads) == 1:
        return share_of
    parents = layout.parent[low]
    roots = low[(parents < 0) | is_top[parents]]
    for root in roots[np.argsort(-below[roots], kind="stable")].tolist():  # largest first
        lightest = loads.index(min(loads))
        loads[lightest] += below[root]
        share_of[root] = lightest + 1
    share_of[low] = share_of[roots[np.searchsorted(roots, low)]]  # a root follows its subtree
    return share_of

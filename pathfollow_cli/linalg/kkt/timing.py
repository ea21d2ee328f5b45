"""The predicted time of an iteration, in nanoseconds, on the processor and on a GPU.

Predictions are made from counts and never from a clock, so that a run repeats.
"""

from __future__ import annotations

from typing import NamedTuple

from ...arrays import Matrix
from ..gpu.separators import height
from ..ordering.elimination import speedup_on
from .plan import Plan

# For a solve and the vector work around it: once, and then for each column, each entry of A and
# each entry of the factor.
PER_SOLVE, PER_COLUMN, PER_ENTRY, PER_FACTOR_ENTRY = 6e4, 25, 5, 2.5
SOLVES_PER_ITERATION = 4
# For an iteration on an H100: once; and then for each row and column, for each flop, and for each
# supernode on the longest path of the tree, along which nothing is done in parallel.
GPU_LAUNCHES, GPU_PER_LINE, GPU_PER_FLOP, GPU_PER_LEVEL = 1.5e7, 20, 1.5e-4, 2.5e5
# To load the libraries and start the driver; and for cuDSS to analyse each node.
GPU_START, GPU_ANALYSIS = 1.5e9, 700
# `auto` expects this many iterations, and a GPU that is slower than an H100 by this factor.
ITERATIONS, GPU_MARGIN = 30, 2


class Timing(NamedTuple):
    """On one thread."""

    factorization: float
    solve: float

    @property
    def iteration(self) -> float:
        return self.factorization + SOLVES_PER_ITERATION * self.solve


def on_one_thread(A: Matrix, plan: Plan) -> Timing:
    solve = PER_SOLVE + PER_COLUMN * A.shape[1] + PER_ENTRY * len(A.data)
    return Timing(plan.nanoseconds, solve + PER_FACTOR_ENTRY * plan.elimination.nonzeros)


def on_gpu(A: Matrix, plan: Plan) -> float:
    factor = GPU_PER_FLOP * plan.elimination.flops + GPU_PER_LEVEL * height(plan.elimination)
    return GPU_LAUNCHES + GPU_PER_LINE * sum(A.shape) + factor


def speedup(A: Matrix, plan: Plan, threads: int, is_on_gpu: bool) -> float:
    """How many times as fast as on one thread an iteration is."""
    if is_on_gpu:
        return max(1.0, on_one_thread(A, plan).iteration / on_gpu(A, plan))
    return speedup_on(threads)


def gpu_repays_its_start(A: Matrix, plan: Plan, threads: int) -> bool:
    start = GPU_START + GPU_ANALYSIS * plan.graph.nodes
    run = ITERATIONS * on_one_thread(A, plan).iteration / speedup_on(threads)
    if run < start:  # This spares a small model the pass over its tree.
        return False
    return run > start + ITERATIONS * GPU_MARGIN * on_gpu(A, plan)

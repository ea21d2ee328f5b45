"""What presolve leaves, beside what HiGHS's does: python -m benchmarks presolved MODEL...

Ours includes folding. Sizes are rows, columns and nonzeros.
"""

import argparse
from pathlib import Path

import numpy as np

import pathfollow_cli as pf
from benchmarks.adapters.highs import open_model
from benchmarks.harness.table import markdown
from pathfollow_cli.presolve import fold, presolve


def ours(model):
    if reduced := presolve(model):
        model = (fold(reduced.model) or reduced).model
    return *model.A.shape, model.A.nnz


def theirs(path):
    highs = open_model(path, solver="simplex", threads=1)
    highs.presolve()
    left = highs.getPresolvedLp()
    return left.num_row_, left.num_col_, len(left.a_matrix_.value_)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", metavar="MODEL")
    paths = parser.parse_args().models
    sizes = np.array([[ours(pf.read(path, relax=True)), theirs(path)] for path in paths])
    cells = [[" / ".join(f"{size:,}" for size in each) for each in pair] for pair in sizes]
    rows = [[Path(path).name, *pair] for path, pair in zip(paths, cells, strict=True)]
    print(markdown(["model", "pathfollow", "HiGHS"], rows))
    means = np.exp(np.log((sizes[:, 0] + 1) / (sizes[:, 1] + 1)).mean(axis=0))
    print("\nOurs over theirs, as geometric means:", " / ".join(f"{mean:.2f}" for mean in means))

"""Writes models for `compare`, to test rules that were tuned on others.

FOLDER/modern gets energy models and relaxations, and FOLDER/large the kinds of older collections.
"""

import argparse
import logging
import warnings
from pathlib import Path

import numpy as np

from benchmarks.models import classics, grids, relaxations
from pathfollow_cli.formats import write


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("--seed must be at least 0")
    modern, large = arguments.folder / "modern", arguments.folder / "large"
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    for folder, kind in ((large, classics), (modern, relaxations)):
        folder.mkdir(parents=True, exist_ok=True)
        for family in kind.FAMILIES:
            model = family(np.random.default_rng(arguments.seed)).model(family.__name__)
            write(model, path := folder / f"{family.__name__}.mps")
            print(path)
    for family in grids.FAMILIES:
        path = modern / f"{family.__name__}.lp"
        family(np.random.default_rng(arguments.seed)).to_file(path, progress=False)
        print(path)

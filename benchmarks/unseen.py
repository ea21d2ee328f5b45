"""Writes energy models and relaxations for compare.py, to test rules that were tuned on others."""

import argparse
import logging
import warnings
from pathlib import Path

import numpy as np

from families import grids, relaxations
from pathfollow_cli.formats import write


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("--seed must be at least 0")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    for family in relaxations.FAMILIES:
        model = family(np.random.default_rng(arguments.seed)).model(family.__name__)
        write(model, path := arguments.folder / f"{family.__name__}.mps")
        print(path)
    for family in grids.FAMILIES:
        path = arguments.folder / f"{family.__name__}.lp"
        family(np.random.default_rng(arguments.seed)).to_file(path, progress=False)
        print(path)


if __name__ == "__main__":
    main()

"""Iterations of the chapter's methods, and of `higher-order` against its order, as Markdown.

python -m benchmarks orders MODEL...
"""

import argparse
from pathlib import Path

from pathfollow_cli.continuous.solver import run
from pathfollow_cli.formats import read
from pathfollow_cli.options import Options

ORDERS = (1, 2, 3, 4, 8, 16)
COLUMNS = {
    "affine": {"method": "affine"},
    "short-step": {"method": "short-step"},
    **{f"K = {order}": {"method": "higher-order", "order": order} for order in ORDERS},
    "auto": {},
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    paths = parser.parse_args().models
    print("| Model |", " | ".join(COLUMNS), "|")
    print("|---|" + "--:|" * len(COLUMNS))
    for path in paths:
        model = read(path)
        solutions = (run(model, Options(threads=1, **options)) for options in COLUMNS.values())
        cells = (str(s.iterations) if s.status == "optimal" else "-" for s in solutions)
        print(f"| {path.name.partition('.')[0]} |", " | ".join(cells), "|", flush=True)

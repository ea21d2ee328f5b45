"""Times the native readers beside highspy's readModel.

    python -m benchmarks reading FOLDER
    python -m benchmarks reading --long-line
    python -m benchmarks reading --quadratic

Each *.mps or *.mps.gz file in the folder is read as it was written, but uncompressed, and then
converted to LP. Last comes a model made of ten copies of the largest, to show that time is linear
in size. Exits with 1 if, in either format, we are slower on the folder or on that model.

--long-line instead times both LP dialects on a row of one line, up to the longest allowed.
--quadratic times a triangle of a million entries as a Q, beside the same as an A.
"""

import argparse
import gzip
import sys
import tempfile
import time
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp

from pathfollow_cli.formats import read, write
from pathfollow_cli.formats.text.encoding import MAX_LINE_BYTES
from pathfollow_cli.model import Model

FORMATS = ("mps", "lp")
HEADINGS = ("MB", "ours s", "HiGHS s", "ratio", "MB/s")
NAME_WIDTH, WIDTH = 14, 8
# One model in CPLEX LP and in lp_solve's dialect, and a term of fixed width to fill its row.
DIALECTS = ("Minimize\n x\nSubject To\n c: {} >= 1\nEnd\n", "min: x;\nc: {} >= 1;\n")
TERM = "+2.5 flow_{:08} "


def time_ours(path):
    started = time.perf_counter()
    model = read(path, relax=True)
    return time.perf_counter() - started, model.A.shape


def time_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    started = time.perf_counter()
    status = highs.readModel(str(path))
    seconds = time.perf_counter() - started
    if status == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path.name}")
    return seconds, (highs.getNumRow(), highs.getNumCol())


def measure(path, repeats):
    """The file's megabytes and each reader's best time. They take turns, to share any noise."""
    runs = [(time_ours(path), time_highs(path)) for _ in range(repeats)]
    (ours, our_shape), (theirs, their_shape) = map(min, zip(*runs, strict=True))
    if our_shape != their_shape:
        sys.exit(f"{path.name} is {our_shape} to us, but {their_shape} to HiGHS")
    return path.stat().st_size / 1e6, ours, theirs


def compare(name, mps, model, repeats):
    """Print and return the figures of an MPS file and of its model as LP. Removes the file."""
    lp = mps.with_suffix(".lp")
    write(model, lp)
    figures = np.array([measure(path, repeats) for path in (mps, lp)])
    mps.unlink()
    lp.unlink()
    show(name, figures)
    return figures


def show(name, figures):
    cells = [
        cell
        for size, ours, theirs in figures
        for cell in (
            f"{size:.1f}",
            f"{ours:.3f}",
            f"{theirs:.3f}",
            f"{ours / theirs:.2f}",
            f"{size / ours:.0f}",
        )
    ]
    print_row(name, cells)


def print_row(name, cells):
    print(name.ljust(NAME_WIDTH) + "".join(cell.rjust(WIDTH) for cell in cells), flush=True)


def copies(model, count):
    """Independent copies of a model, side by side."""
    vectors = (model.row_lower, model.row_upper, model.lower, model.upper)
    return Model(
        np.tile(model.c, count),
        sp.block_diag([model.A] * count, format="csc"),
        *(np.tile(vector, count) for vector in vectors),
        row_names=[f"{name}_{k}" for k in range(count) for name in model.row_names],
        column_names=[f"{name}_{k}" for k in range(count) for name in model.column_names],
    )


def long_lines(repeats):
    """Print each dialect's best time on a line of 1%, 10% and 99% of the limit."""
    print_row("terms", ("MB", "CPLEX s", "lps s", "ratio"))
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, name) for name in ("cplex.lp", "lpsolve.lp")]
        for share in (0.01, 0.1, 0.99):
            count = int(share * MAX_LINE_BYTES) // len(TERM.format(0))
            row = "".join(map(TERM.format, range(count)))
            for path, dialect in zip(paths, DIALECTS, strict=True):
                path.write_text(dialect.format(row))
            runs = [[time_ours(path)[0] for path in paths] for _ in range(repeats)]
            (cplex, lpsolve), size = np.min(runs, axis=0), len(row) / 1e6
            cells = f"{size:.1f}", f"{cplex:.3f}", f"{lpsolve:.3f}", f"{lpsolve / cplex:.2f}"
            print_row(f"{count:,}", cells)


def quadratic(repeats, n=50_000, entries=1_000_000):
    """Print the best speeds, and the ratio of the times for a byte."""
    rng = np.random.default_rng(0)
    places = np.sort(rng.integers(0, n, (2, entries)), axis=0)
    T = sp.csc_array((rng.normal(size=entries), tuple(places)), shape=(n, n))
    models = Model(np.ones(n), T, row_upper=1), Model(np.ones(n), Q=T + T.T)
    print_row("MB/s", ("A", "Q", "ratio", "mixed", "ratio"))
    with tempfile.TemporaryDirectory() as scratch:
        for format in FORMATS:
            paths = [Path(scratch, f"{name}.{format}") for name in "AQS"]
            for model, path in zip(models, paths, strict=False):
                write(model, path)
            paths[2].write_text(shuffled_terms(paths[1].read_text(), rng))
            runs = [[time_ours(path)[0] for path in paths] for _ in range(repeats)]
            A, Q, S = np.array([path.stat().st_size / 1e6 for path in paths]) / np.min(runs, axis=0)
            print_row(format, (f"{A:.0f}", f"{Q:.0f}", f"{A / Q:.2f}", f"{S:.0f}", f"{A / S:.2f}"))


def shuffled_terms(text, rng):
    """We write a term of Q to a line. The first stays, as it may have no sign."""
    lines = text.splitlines(keepends=True)
    first = 2 + next(k for k, line in enumerate(lines) if line.endswith(("QUADOBJ\n", "[\n")))
    end = next(k for k in range(first, len(lines)) if "]" in lines[k] or "ENDATA" in lines[k])
    terms = [lines[k] for k in rng.permutation(range(first, end))]
    return "".join(lines[:first] + terms + lines[end:])


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--long-line", action="store_true", help="compare the two LP dialects")
    parser.add_argument("--quadratic", action="store_true", help="compare a Q with an A")
    parser.add_argument("--repeats", type=int, default=1, help="take the best of this many (1)")
    parser.add_argument("--copies", type=int, default=10, help="of the largest model (10)")
    arguments = parser.parse_args()
    if arguments.long_line:
        return long_lines(max(arguments.repeats, 1))
    if arguments.quadratic:
        return quadratic(max(arguments.repeats, 1))
    folder = arguments.folder
    paths = sorted([*folder.glob("*.mps"), *folder.glob("*.mps.gz")]) if folder else []
    if not paths or min(arguments.repeats, arguments.copies) < 1:
        parser.error("it needs a folder with MPS files, and counts of 1 or more")

    print(f"highspy {highspy.Highs().version()}; the ratio is our time over its time")
    print_row("", [cell for format in FORMATS for cell in (format.upper(), *[""] * 4)])
    print_row("model", HEADINGS * len(FORMATS))
    with tempfile.TemporaryDirectory() as scratch:
        figures = {}
        for path in paths:
            mps = Path(scratch, path.name.removesuffix(".gz"))
            content = path.read_bytes()
            mps.write_bytes(gzip.decompress(content) if path.suffix == ".gz" else content)
            figures[path] = compare(mps.stem, mps, read(mps, relax=True), arguments.repeats)
        show("total", total := sum(figures.values()))

        largest = max(paths, key=lambda path: figures[path][0, 0])
        model = copies(read(largest, relax=True), arguments.copies)
        write(model, mps := Path(scratch, "copies.mps"))
        large = compare(f"{arguments.copies} x {largest.name.split('.')[0]}", mps, model, 1)
    return int(any(ours > theirs for _, ours, theirs in (*total, *large)))

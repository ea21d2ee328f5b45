"""Exact answers, each within a minute: python -m benchmarks exact FOLDER [SECONDS]

Every answer is written as JSON, read back and verified.
"""

import argparse
import io
import sys
from pathlib import Path

import pathfollow_cli as pf
from pathfollow_cli.answers.answer import encode
from pathfollow_cli.answers.saved_answer import read_answer
from pathfollow_cli.linalg.rational.numbers import spelled


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("seconds", type=float, nargs="?", default=60, help="default: 60")
    given = parser.parse_args()
    paths = sorted(path for path in given.folder.iterdir() if {".mps", ".lp"} & {*path.suffixes})
    proved = readable = 0
    for path in paths:
        try:
            model = pf.read(path, relax=True)
        except pf.InputError:
            continue
        solution, remark = pf.solve(model, pf.Options(exact=True, time_limit=given.seconds)), ""
        if solution.exact:
            saved = read_answer(io.BytesIO(encode(model, solution, 0)), model).solution
            if fault := pf.verify(model, saved).fault:
                sys.exit(f"{path.name}: {fault}")
        if solution.exact and solution.exact.objective is not None:
            remark = f"{len(spelled(solution.exact.objective)):,} characters"
        readable, proved = readable + 1, proved + bool(solution.exact)
        print(f"{path.name:44}{solution.status:11}{solution.seconds:6.2f} s  {remark}", flush=True)
    print(f"{proved} of {readable} proved")

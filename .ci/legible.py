"""Copies a folder of models for the judge: python .ci/legible.py FOLDER COPY

The judge reads with HiGHS, which drops entries below 1e-12, and so checks a right answer against
another model. In the copy, a row with such an entry is multiplied by a power of 2, which changes
neither a digit nor the optimum.
"""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import pathfollow_cli as pf

DROPPED = 1e-12

folder, copy = map(Path, sys.argv[1:])
copy.mkdir(parents=True, exist_ok=True)
for original in folder.iterdir():
    shutil.copyfile(original, copy / original.name)
for path in copy.glob("*.mps.gz"):
    model = pf.read(path)
    least = np.ones(model.A.shape[0])
    np.minimum.at(least, model.A.indices, np.abs(model.A.data))
    scale = np.where(least <= DROPPED, np.exp2(np.ceil(np.log2(2 * DROPPED / least))), 1)
    if (scale > 1).any():
        bounds = {"row_lower": scale * model.row_lower, "row_upper": scale * model.row_upper}
        pf.write(replace(model, A=model.A.multiply(scale[:, None]), **bounds), path)

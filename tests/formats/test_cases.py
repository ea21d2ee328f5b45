"""The project's own cases, each read and then solved by an outside solver."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from pathfollow_cli.errors import InputError
from pathfollow_cli.formats import read

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = {
    f"{folder}/{name}": expected
    for folder in ("formats", "textbook")
    for name, expected in json.loads((CASES / folder / "expected.json").read_text()).items()
}
REFUSED = [name for name in EXPECTED if EXPECTED[name]["status"] == "error"]
STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def read_case(name):
    return read(CASES / name, relax="--relax" in EXPECTED[name].get("args", []))


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in REFUSED])
def test_case_has_the_intended_answer(name):
    model, expected = read_case(name), EXPECTED[name]
    rows = LinearConstraint(model.A, model.row_lower, model.row_upper)
    result = milp(model.sign * model.c, constraints=rows, bounds=Bounds(model.lower, model.upper))

    assert STATUSES[result.status] == expected["status"]
    if "objective" in expected:
        objective = np.dot(model.c, result.x) + model.constant
        assert objective == pytest.approx(expected["objective"], rel=1e-9)
    assert bool(model.warnings) == expected.get("warns", False)


@pytest.mark.parametrize("name", REFUSED)
def test_case_is_refused_at_its_line(name):
    with pytest.raises(InputError) as caught:
        read_case(name)
    error = caught.value

    assert str(error).startswith(f"{CASES / name}:{EXPECTED[name].get('line', error.line)}: error:")
    assert EXPECTED[name].get("says", "") in error.cause
    assert error.text == (CASES / name).read_text().splitlines()[error.line - 1].strip()

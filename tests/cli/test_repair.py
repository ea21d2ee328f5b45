import gzip
from pathlib import Path

import numpy as np
import pytest

import pathfollow_cli as pf


def test_the_json_lists_the_changes(pathfollow):
    run = pathfollow("repair", "overbooked.lp", "--json", "--only", "lab*", "--write", "ok.mps.gz")
    change = {"kind": "row", "name": "labour", "side": "upper", "from": 40, "to": 44}
    expected = {"schema": 1, "status": "optimal", "total": 4, "objective": 480, "changes": [change]}
    assert run.code == 0
    assert {key: run.answer[key] for key in expected} == expected
    assert b"ROWS" in gzip.decompress(Path("ok.mps.gz").read_bytes())
    assert pathfollow("solve", "ok.mps.gz", "--json").answer["objective"] == 480


def test_with_no_repair_nothing_is_written(pathfollow):
    run = pathfollow("repair", "overbooked.lp", "--keep", "*", "--write", "ok.lp")
    assert (run.code, Path("ok.lp").exists()) == (3, False)
    assert "ok.lp: warning: not written" in run.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--only", "labor"], "--only 'labor' matches no row or column"),
        (["--write", "overbooked.lp"], "would overwrite the model"),
        (["--write", "ok.txt"], "must end in .lp or .mps"),
        (["--write", "-", "--json"], "cannot both write"),
    ],
)
def test_wrong_usage(pathfollow, words, cause):
    run = pathfollow("repair", "overbooked.lp", *words)
    assert (run.code, cause in run.err) == (2, True)


@pytest.fixture
def many_demands():
    """Five hundred demands of 4000 that one cap of 1e6 cannot meet."""
    names = [*(f"demand({k})" for k in range(500)), "cap"]
    A, floors = np.vstack([np.eye(500), np.full(500, 1.2345)]), [*[4000] * 500, -np.inf]
    caps = [*[np.inf] * 500, 1e6]
    pf.write(pf.Model(np.ones(500), A, floors, caps, -np.inf, row_names=names), "many.lp")


@pytest.mark.usefixtures("many_demands")
def test_a_large_conflict_fits_a_screen(pathfollow):
    shown = pathfollow("explain", "many.lp").out
    assert len(shown.splitlines()) <= 24
    assert shown.index("cap <= 1e6 must become 2.47e6") < shown.index("500 demand*")
    whole = pathfollow("explain", "many.lp", "--json").answer
    assert (len(whole["members"]), whole["remedies"][0]["to"]) == (501, pytest.approx(2469000))


def test_many_changes_fit_a_screen(pathfollow):
    pf.write(pf.Model(np.ones(40), np.eye(40), np.arange(40) + 2.0, upper=1), "many.lp")
    shown = pathfollow("repair", "many.lp").out
    assert len(shown.splitlines()) <= 24
    assert shown.index("r40 >= 41 must become 1") < shown.index("28 r*")

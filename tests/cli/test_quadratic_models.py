"""Every command, on a quadratic objective."""

import json
from pathlib import Path

import pytest


def test_solve_verify_info_convert_and_batch(pathfollow):
    answer = pathfollow("solve", "portfolio.lp", "--json", "-o", "a.json", "--csv", "a.csv").answer
    assert (answer["status"], "basis" in answer, "message" in answer) == ("optimal", False, False)
    assert pathfollow("verify", "portfolio.lp", "a.json").code == 0
    assert pathfollow("info", "portfolio.lp", "--json").answer["quadratic_nonzeros"] == 12
    assert "a Q with 12 nonzeros" in pathfollow("info", "portfolio.lp").out
    Path("folder").mkdir()
    assert pathfollow("convert", "portfolio.lp", "folder/p.qps").code == 0
    line = json.loads(pathfollow("batch", "folder").out)
    assert line["objective"] == pytest.approx(answer["objective"])


@pytest.mark.parametrize(
    "flags",
    [
        "--ranging",
        "--exact",
        "--crossover on",
        "--method simplex",
        "--write-basis b",
        "--start-from b",
    ],
)
def test_flags_that_need_a_basis(pathfollow, flags):
    outcome = pathfollow("solve", "portfolio.lp", *flags.split())
    assert outcome.code == 2
    assert f"{flags.removesuffix(' b')} is for linear programs" in " ".join(outcome.err.split())


def test_refusals_name_the_file(pathfollow):
    for command in ("solve", "explain", "batch"):
        outcome = pathfollow(command, "portfolio.lp", "--maximize")
        assert outcome.code == 1
        assert "portfolio.lp: error: the quadratic objective is not concave" in outcome.err
    assert "not concave" in pathfollow("info", "portfolio.lp", "--maximize").out
    assert "--ranging is for linear" in pathfollow("batch", "portfolio.lp", "--ranging").err
    assert "for linear" in pathfollow("convert", "portfolio.lp", "f.npz", "--standard-form").err


def test_the_plot(pathfollow):
    Path("q.lp").write_text("min\n -2 x - 6 y + [ 2 x^2 - 2 x*y + 2 y^2 ]/2\nst\n x + y <= 2\nend")
    assert pathfollow("solve", "q.lp", "--plot", "q.svg").code == 0
    assert "central path" in Path("q.svg").read_text(encoding="utf-8")

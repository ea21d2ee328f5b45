"""Solution files, to and from the real HiGHS and CBC."""

import shutil
import subprocess
from pathlib import Path

import highspy
import pytest

MODELS = "transport.lp", "dispatch.mps", "warehouses.lp"
needs_cbc = pytest.mark.skipif(not shutil.which("cbc"), reason="cbc is not installed")


def highs(model):
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(model)
    return solver


def cbc(*words):
    return subprocess.run(["cbc", *words], capture_output=True, text=True, check=True).stdout


def write(pathfollow, model, format):
    words = "--json", "--write-solution", "ours", "--solution-format", format
    return pathfollow("solve", model, *words).answer


def is_accepted(pathfollow, model, name):
    """By `verify`, and as a start if the model is an integer one."""
    check = pathfollow("verify", model, name)
    run = pathfollow("solve", model, "--start-from", name, "--node-limit", 0, "--json")
    return check.code == 0 and run.answer["objective"] is not None


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("style", [0, 4])
def test_we_read_highs(pathfollow, model, style):
    (solver := highs(model)).run()
    solver.writeSolution("theirs", style)
    assert is_accepted(pathfollow, model, "theirs")
    Path("wrong").write_text(Path("theirs").read_text().replace("Objective ", "Objective 1"))
    assert pathfollow("verify", model, "wrong").code == 1


def test_the_basis_in_the_solution_of_highs_is_a_start(pathfollow):
    (solver := highs("dispatch.mps")).run()
    solver.writeSolution("theirs", 0)
    answer = pathfollow("solve", "dispatch.mps", "--start-from", "theirs", "--json").answer
    assert (answer["iterations"], answer["pivots"], answer["warnings"]) == (0, 0, [])


def test_highs_may_have_no_usable_values(pathfollow):
    for model, style, cause in (
        ("bakery.mps", 1, "pretty style"),
        ("overbooked.lp", 0, "certificate"),
    ):
        (solver := highs(model)).run()
        solver.writeSolution("theirs", style)
        run = pathfollow("verify", model, "theirs")
        assert (run.code, cause in run.err + run.out) == (1, True)


@pytest.mark.parametrize("model", MODELS)
def test_highs_reads_us(pathfollow, model):
    answer, solver = write(pathfollow, model, "highs"), highs(model)
    assert solver.readSolution("ours", 0) == highspy.HighsStatus.kOk
    assert list(solver.getSolution().col_value) == pytest.approx(list(answer["primal"].values()))
    if "nodes" not in answer:
        assert list(solver.getSolution().row_dual) == pytest.approx(list(answer["duals"].values()))
    assert is_accepted(pathfollow, model, "ours")


@needs_cbc
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("printing", ["normal", "rows", "all"])
def test_we_read_cbc(pathfollow, model, printing):
    cbc(model, "solve", "printingOptions", printing, "solution", "theirs")
    assert is_accepted(pathfollow, model, "theirs")


@needs_cbc
def test_cbc_starts_from_us(pathfollow):
    write(pathfollow, "warehouses.lp", "cbc")
    assert "MIPStart provided solution with cost 360" in cbc(
        "warehouses.lp", "mips", "ours", "solve"
    )
    assert is_accepted(pathfollow, "warehouses.lp", "ours")


@pytest.mark.parametrize(("format", "line"), [("highs", 9), ("cbc", 3)])
def test_a_damaged_line_is_named(pathfollow, format, line):
    write(pathfollow, "bakery.mps", format)
    Path("ours").write_text(Path("ours").read_text().replace(" 6", " 6,5", 1))
    assert f"ours:{line}: error: expected" in pathfollow("verify", "bakery.mps", "ours").err

"""What HiGHS and GLPK make of a file: ("optimal", objective), or another status and None."""

import shutil
import subprocess

import highspy
import pytest


def highs_verdict(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")  # It may not tell infeasible from unbounded.
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    return status, highs.getObjectiveValue() if status == "optimal" else None


def glpsol_verdict(path):
    if not shutil.which("glpsol"):
        pytest.skip("glpsol is not installed")
    report = path.with_name("glpsol.txt")
    flag = "--lp" if ".lp" in path.suffixes else "--freemps"
    command = ["glpsol", "--nopresol", flag, path, "--write", report]
    run = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if run.returncode:
        return "refused", None
    lines = report.read_text(errors="replace").splitlines()
    _, kind, _, _, *outcome = next(line for line in lines if line.startswith("s ")).split()
    if kind == "mip":
        return ("optimal", float(outcome[1])) if outcome[0] == "o" else ("undefined", None)
    primal, dual, objective = outcome
    if primal == dual == "f":
        return "optimal", float(objective)
    return {"n": "infeasible", "f": "unbounded"}.get(primal, "undefined"), None

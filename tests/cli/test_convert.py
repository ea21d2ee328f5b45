import os
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from formats.peers import glpsol_verdict, highs_verdict
from formats.reading import discrete, meaning, parse
from scipy.optimize import linprog

from pathfollow_cli.formats import read

KILN = Path(__file__).parents[1] / "formats/samples/kiln.mps"
# Every kind of row and column. The least value is -14, at (2, 4, -5, 3, 0).
MIXED = """\
Minimize
 cost: 2 shifted - flipped + 3 loose - boxed + plain + 4
Subject To
 band: -3 <= shifted + loose <= 6
 tie: flipped + boxed + plain = 7
 floor: loose - plain >= -5
Bounds
 shifted >= 2
 -inf <= flipped <= 4
 loose free
 1 <= boxed <= 3
End
"""


@pytest.fixture(autouse=True)
def mixed(workplace):
    Path("mixed.lp").write_text(MIXED)


def test_a_file_and_standard_output_get_the_same_model(pathfollow):
    saved = pathfollow("convert", "bakery.mps", "out.lp.gz")
    assert (saved.code, saved.out, saved.err) == (0, "", "")
    shown = pathfollow("convert", "bakery.mps", "-", "--to", "lp")
    assert meaning(parse(shown.out)) == meaning(read("out.lp.gz")) == meaning(read("bakery.mps"))


def test_warnings_name_the_written_file(pathfollow):
    assert (
        "out.lp: warning: row 'band' is written" in pathfollow("convert", "mixed.lp", "out.lp").err
    )
    assert glpsol_verdict(Path("out.lp")) == ("optimal", pytest.approx(-14))


@pytest.mark.parametrize("out", ["form.lp", "form.mps"])
def test_the_standard_form_as_text(pathfollow, out):
    said = pathfollow("convert", "mixed.lp", out, "--standard-form").err
    form = read(out)
    assert form.maximize
    assert (*set(form.row_lower), *set(form.lower), *set(form.upper)) == (-np.inf, 0, np.inf)
    columns = "shifted_above flipped_below loose_plus boxed_above plain loose_minus"
    assert form.column_names == columns.split()
    assert form.row_names == ["band", "tie", "floor", "band_lower", "tie_lower", "boxed_upper"]
    assert "objective is 3 - c'x" in said
    assert "objective is 3 - c'x" in Path(out).read_text()
    assert highs_verdict(Path(out)) == ("optimal", pytest.approx(3 + 14))


def test_the_archive_needs_only_numpy_and_scipy(pathfollow):
    assert pathfollow("convert", "mixed.lp", "form.npz", "--standard-form").code == 0
    A, form = sp.load_npz("form.npz"), dict(np.load("form.npz"))
    x = linprog(-form["c"], A, form["b"]).x

    assert form["version"] == 1
    assert form["objective_offset"] + form["objective_sign"] * (form["c"] @ x) == pytest.approx(-14)
    restored = form["origin"] + np.bincount(form["source_columns"], form["column_signs"] * x)
    assert restored == pytest.approx([2, 4, -5, 3, 0])


def test_a_bound_that_nothing_meets_stays_infeasible(pathfollow):
    Path("m.lp").write_text("min\n x\nst\n x >= 1\nbounds\n x >= inf\nend\n")
    assert pathfollow("convert", "m.lp", "form.lp", "--standard-form").code == 0
    assert highs_verdict(Path("form.lp")) == ("infeasible", None)


def test_a_shift_that_would_lose_a_row_is_refused(pathfollow):
    Path("m.lp").write_text("min\n x\nst\n 1e6 x <= 1\nbounds\n x >= -1e15\nend\n")
    refused = pathfollow("convert", "m.lp", "form.lp", "--standard-form")
    assert (refused.code, "infinite" in refused.err) == (1, True)
    assert not Path("form.lp").exists()


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["mixed.lp", "out.txt"], 2, "--to"),
        (["mixed.lp", "-"], 2, "--to"),
        (["mixed.lp", "out.npz"], 2, "--standard-form"),
        (["mixed.lp", "mixed.lp"], 2, "would overwrite the model"),
        (["mixed.lp", "nowhere/out.lp"], 2, "no directory"),
        (["missing.lp", "mixed.lp"], 1, "no such file"),
    ],
)
def test_a_mistake_changes_nothing(pathfollow, arguments, code, words):
    before = sorted(os.listdir())
    outcome = pathfollow("convert", *arguments)
    assert (outcome.code, words in outcome.err) == (code, True)
    assert (sorted(os.listdir()), Path("mixed.lp").read_text()) == (before, MIXED)


def test_an_integer_model_keeps_its_parts(pathfollow):
    converted = pathfollow("convert", KILN, "-", "--to", "lp")
    assert (converted.err, discrete(parse(converted.out))) == ("", discrete(read(KILN)))


@pytest.mark.parametrize("out", ["form.lp", "form.npz"])
def test_the_standard_form_of_an_integer_model_needs_relax(pathfollow, out):
    refused = pathfollow("convert", KILN, out, "--standard-form")
    assert (refused.code, "--relax" in refused.err, Path(out).exists()) == (1, True, False)
    assert pathfollow("convert", KILN, out, "--standard-form", "--relax").code == 0

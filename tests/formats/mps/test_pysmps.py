"""pysmps agrees with the native reader, or names what it cannot read."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from formats.reading import discrete, meaning, parse, refusal

from pathfollow_cli.errors import InputError, OptionError
from pathfollow_cli.formats import read
from pathfollow_cli.formats.mps import pysmps_reader
from pathfollow_cli.formats.writer import encode
from pathfollow_cli.model import Model

pytestmark = pytest.mark.filterwarnings("ignore:the matrix subclass:PendingDeprecationWarning")

CASES = Path(__file__).parents[2] / "cases/formats"
PLAIN = """\
NAME demo
ROWS
 N cost
 G need
COLUMNS
 x cost 1 need 2
 y cost 3 need 4
RHS
 b need 5
BOUNDS
 UP B x 6
ENDATA
"""
MARKED = " m 'MARKER' 'INTORG'\n y cost"
IN_SET = " m 'MARKER' 'SOSORG'\n y cost 3\n m 'MARKER' 'SOSEND'"
# The text to replace, its replacement, and the line and reason of the refusal.
FAULTS = [
    ("BOUNDS", "RANGES\n r need 1\nBOUNDS", 10, "drops the RANGES section"),
    ("ROWS", "OBJSENSE\n MAX\nROWS", 2, "would minimise"),
    ("ROWS", "OBJSENSE MAX\nROWS", 2, "would minimise"),
    ("NAME", "*SENSE:Maximize\nNAME", 1, "would minimise"),
    (" G need", " G need\n N other", 5, "last N row"),
    ("b need 5", "b need 5 cost 1", 9, "right-hand side for the objective"),
    ("b need 5", "need 5", 9, "needs every field"),
    ("UP B x 6", "UP x 6", 11, "needs every field"),
    ("UP B x 6", "MI B x", 11, "ignores bounds of type MI"),
    ("UP B x 6", "BV B x", 11, "ignores bounds of type BV"),
    ("UP B x 6", "SC B x 6", 11, "ignores bounds of type SC"),
    ("ENDATA", "SOS\n S1 s\n x 1\n y 2\nENDATA", 12, "drops the SOS section"),
    (" y cost 3 need 4", IN_SET, 7, "ignores the markers of a set"),
    ("UP B x 6", "UP B x -6", 11, "negative UP"),
    ("UP B x 6", "UP B z 6", 11, "unknown column"),
    ("UP B x 6", "FX B x 6\n UP B x 7", 12, "last of two bounds"),
    ("need 5", "need 5D0", 9, "'5D0' as a number"),
    (" y cost", " NAME cost", 7, "takes 'NAME' for a keyword"),
    (" y cost", MARKED, 8, "no upper bound of 1"),
    ("NAME demo", "NAME", 1, "a name after NAME"),
    ("BOUNDS", "bounds", 10, "upper case"),
    (" G need", " g need", 4, "upper case"),
]


def compare(path):
    """Whether pysmps reads the file. If not, it must have been refused for a known reason."""
    try:
        second = read(path, reader="pysmps")
    except InputError as error:
        assert error.cause.startswith("pysmps") and error.line, error  # noqa: PT017, PT018
        return False
    assert meaning(second) == meaning(read(path))
    return True


@pytest.mark.parametrize(("old", "new", "line", "reason"), FAULTS)
def test_each_fault_is_real_and_is_refused(old, new, line, reason, monkeypatch):
    text = PLAIN.replace(old, new)
    error = refusal(text, reader="pysmps")
    assert (error.line, reason in error.cause) == (line, True)

    monkeypatch.setattr(pysmps_reader, "refuse_unsupported", lambda *_: None)
    unscreened = refusal(text, reader="pysmps").cause
    assert "disagree" in unscreened or "fails on this file" in unscreened


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("ROWS", "OBJSENSE\n MIN\nROWS"),
        PLAIN.replace("UP B x 6", "UP B x -1\n LO B x -2\n FR B y\n UP other y 1"),
        PLAIN.replace("UP B x 6", "UP B x 6\n FX B x 1\n FR B y\n UP B y 2"),
        PLAIN.replace("b need 5", "b need 5\n other need 7"),
        PLAIN.replace(" y cost", MARKED).replace("UP B x", "UP B y"),
        "NAME empty\nROWS\n N cost\n G need\nCOLUMNS\nENDATA\n",
        gzip.compress(PLAIN.replace("\n", "\r").encode("utf-16")),
    ],
)
def test_what_pysmps_gets_right_is_read(text):
    second, native = parse(text, reader="pysmps"), parse(text)
    assert (meaning(second), discrete(second)) == (meaning(native), discrete(native))


def test_cases():
    expected = json.loads((CASES / "expected.json").read_text())
    valid = [path for path in CASES.glob("*.mps") if expected[path.name]["status"] != "error"]
    assert sum(map(compare, valid)) >= 4


def test_small_netlib_models(models):
    paths = sorted((models / "netlib").glob("*.mps.gz"), key=lambda path: path.stat().st_size)
    assert sum(map(compare, paths[:30])) >= 20


@pytest.mark.parametrize("shape", [(1500, 1500), (1, 10_001)])
def test_a_large_model_is_refused(shape):
    content, _ = encode(Model(np.ones(shape[1]), np.eye(*shape), 0), "mps")
    assert "too large for the dense matrix" in refusal(content, reader="pysmps").cause


def test_a_broken_file_gets_the_native_error():
    text = PLAIN.replace("need 4", "nede 4")
    assert str(refusal(text, reader="pysmps")) == str(refusal(text))


def test_lp_and_unknown_readers_are_refused():
    assert "only MPS" in refusal("min: x;", reader="pysmps").cause
    for options in ({"reader": "pysmps", "format": "lp"}, {"reader": "other"}):
        with pytest.raises(OptionError, match="reader"):
            parse(PLAIN, **options)

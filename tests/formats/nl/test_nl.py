import io
import re
import struct

import numpy as np
import pytest

import pathfollow_cli as pf

HEADER = """\
g3 1 1 0\t# problem kiln
 4 4 1 1 1
 0 0
 0 0
 0 0 0
 0 0 0 1
 1 1 0 0 0
 7 3
 0 0
 0 0 0 0 0
"""
# Each record with the types of its fields.
RECORDS = [
    ("S", "iis", 1, 1, "priority"), ("", "ii", 0, 3),
    ("C", "i", 0), ("n", "d", 0), ("C", "i", 1), ("s", "h", 2), ("C", "i", 2), ("l", "i", 0),
    ("C", "i", 3), ("n", "d", 0), ("O", "ii", 0, 1), ("n", "d", 1.5),
    ("d", "i", 1), ("", "id", 0, 2.0), ("x", "i", 1), ("", "id", 3, 1.0),
    ("r", ""), ("1", "d", 18.5), ("0", "dd", 3, 14), ("4", "d", 1), ("2", "d", -5),
    ("b", ""), ("0", "dd", 0, 4), ("3", ""), ("0", "dd", 0, 1), ("2", "d", 0),
    ("k", "i", 3), ("", "i", 2), ("", "i", 4), ("", "i", 5),
    ("J", "ii", 0, 2), ("", "id", 0, 3), ("", "id", 3, 2), ("J", "ii", 1, 1), ("", "id", 3, 2),
    ("J", "ii", 2, 2), ("", "id", 1, 1), ("", "id", 2, 1),
    ("J", "ii", 3, 2), ("", "id", 0, 1), ("", "id", 1, -1),
    ("G", "ii", 0, 3), ("", "id", 0, 3), ("", "id", 2, 0.25), ("", "id", 3, 5),
]  # fmt: skip
TEXT = HEADER + "".join(f"{key}{' '.join(map(str, rest))}\n" for key, _, *rest in RECORDS)


def binary(order="<", records=RECORDS):
    parts = [HEADER.replace("g", "b", 1).replace("0 0 0 1", f"0 0 {' <>'.index(order)} 1").encode()]
    for key, kinds, *values in records:
        parts.append(key.encode())
        for kind, value in zip(kinds, values, strict=True):
            word = [len(value), value.encode()] if kind == "s" else [value]
            parts.append(struct.pack(order + (f"i{word[0]}s" if kind == "s" else kind), *word))
    return b"".join(parts)


def read(content):
    return pf.read(io.BytesIO(content if isinstance(content, bytes) else content.encode()))


@pytest.mark.parametrize(
    "content",
    [TEXT, TEXT.replace("\n", " #c\r\n").encode("utf-16"), binary(), binary(">")],
    ids=["text", "commented", "little-endian", "big-endian"],
)
def test_every_spelling_gives_the_same_model(content):
    model = read(content)
    assert model.A.toarray().tolist() == [[3, 0, 0, 2], [0, 0, 0, 2], [0, 1, 1, 0], [1, -1, 0, 0]]
    assert (model.c.tolist(), model.constant, model.maximize) == ([3, 0, 0.25, 5], 1.5, True)
    assert model.row_lower.tolist() == [-np.inf, 1, 1, -5]
    assert model.row_upper.tolist() == [18.5, 12, 1, np.inf]
    assert model.lower.tolist() == [0, -np.inf, 0, 0]
    assert model.upper.tolist() == [4, np.inf, 1, np.inf]
    assert model.integer.tolist() == [False, False, True, True]


def test_scip_reads_the_binary_sample_as_we_do(tmp_path):
    """SCIP uses AMPL's own reader, but crashes on a constant in a row."""
    scip = pytest.importorskip("pyscipopt").Model()
    (path := tmp_path / "kiln.nl").write_bytes(
        binary("<", [*RECORDS[:5], ("s", "h", 0), *RECORDS[6:]])
    )
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert pf.solve(pf.read(path)).objective == pytest.approx(scip.getObjVal())


def test_an_objective_that_is_only_counted_as_nonlinear_is_read():
    assert read(TEXT.replace("\n 0 0\n", "\n 0 1\n", 1)).constant == 1.5


def test_a_file_that_is_cut_anywhere_is_refused():
    cuts = [TEXT[: match.end()] for match in re.finditer("\n", TEXT)][:-1]
    for content in cuts + [binary()[:k] for k in range(len(binary()))]:
        with pytest.raises(pf.InputError):
            read(content)


def test_a_changed_byte_is_never_a_traceback(rng):
    refused = 0
    for original in TEXT.encode(), binary():
        for place in range(len(original)):
            content = bytearray(original)
            content[place] = rng.choice([*b"0189-. \nJCrb", 127, 255])
            try:
                read(bytes(content))
            except pf.InputError:
                refused += 1
    assert refused > 300


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("C0\nn0", "C0\no2\nv0\nv1", "14: error: this .nl file has nonlinear constraints"),
        ("\n 0 0 0\n", "\n 0 2 0\n", "5: error: this .nl file has nonlinear objectives"),
        ("\n 0 0\n", "\n 0 0 1 0\n", "3: error: this .nl file has complementarity constraints"),
        ("2 0.25", "9 0.25", "54: error: expected a column below 4, but found '9'"),
        ("2 0.25", "2 0,25", "54: error: expected a number, but found '0,25'"),
        ("J1 1", "J0 1", "44: error: expected a new J segment"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(pf.InputError, match=re.escape(message)):
        read(TEXT.replace(old, new, 1))


@pytest.mark.parametrize("opening", ["", "# plan\n", "/* plan */\n", "set I;\n"])
def test_mathprog_is_refused_by_name(opening):
    with pytest.raises(pf.InputError, match="MathProg"):
        read(opening + "var x >= 0;\nmaximize z: 3 * x;\ns.t. c: x <= 4;\nend;\n")

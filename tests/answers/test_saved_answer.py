import gzip
import io
import json

import pytest

from pathfollow_cli.answers.saved_answer import read_answer
from pathfollow_cli.errors import InputError
from pathfollow_cli.model import Model

MODEL = Model([1, 2], [[1, 1]], 1, lower=[0, 3], upper=2, column_names=["café", 'a"b'])
ANSWER = {
    "schema": 1,
    "status": "optimal",
    "sense": "max",
    "objective": 1,
    "residuals": {"primal": 0, "dual": 0, "gap": 1e-9},
    "primal": {'a"b': 0.1, "café": 7},
    "duals": {"r1": -1.5},
    "certificate": {"kind": "bounds", "rows": {}, "columns": {'a"b': [3, 2]}},
}
TEXT = json.dumps(ANSWER, ensure_ascii=False, indent=1)


def read(content):
    return read_answer(io.BytesIO(content), MODEL)


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32-be", "cp1252")),
        TEXT.replace("\n", "\r\n").encode(),
        json.dumps(ANSWER).encode(),
        gzip.compress(TEXT.encode(), mtime=0),
    ],
    ids=range(8),
)
def test_any_encoding_and_order(content):
    saved = read(content)
    assert saved.maximize
    assert saved.solution.x.tolist() == [7, 0.1]
    assert saved.solution.certificate.columns == (1,)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"schema": 2}, "schema 1, not 2"),
        ({"status": None}, 'no "status"'),
        ({"status": "great"}, 'unknown status "great"'),
        ({"status": "error"}, "a solve that failed"),
        ({"sense": "up"}, '"sense" must be'),
        ({"objective": "1"}, '"objective" must be a number'),
        ({"primal": [7, 0.1]}, '"primal" must be an object'),
        ({"primal": {"café": 7}}, "leaves out column 'a\"b'"),
        ({"duals": {"r1": True}}, "row 'r1' in \"duals\" must be a number"),
        ({"duals": {"r1": 1, "r\x1b": 1}}, r"row 'r\x1b', which the model does not have"),
        ({"certificate": {"kind": "oath"}}, "unknown kind"),
        ({"certificate": {"kind": "bounds", "columns": {'a"b': [4, 2]}}}, "[3.0, 2.0], not [4.0"),
    ],
)
def test_a_wrong_part_is_named(changes, cause):
    with pytest.raises(InputError) as caught:
        read(json.dumps(ANSWER | changes).encode())
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("content", "cause", "line"),
    [
        (b" \n", "empty", None),
        (b"Status optimal", "not an answer", None),
        (b"{ \0\1\2", "binary", None),
        (b'{"a":\n[1,', "ends too soon", 2),
        (b'{"a": 1}\n{"a": 1}', "extra data", 2),
        (b'{"primal": {"x": 1, "x": 2}}', '"x" is given twice', None),
        (b'{"a":' + b"[" * 200_000, "nested too deeply", None),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_answer(content, cause, line):
    with pytest.raises(InputError) as caught:
        read(content)
    assert cause in caught.value.cause
    assert caught.value.line == line


def test_every_truncation_is_refused():
    content = TEXT.encode()
    for length in range(len(content)):
        with pytest.raises(InputError):
            read(content[:length])


@pytest.mark.parametrize("junk", [[], [1], {"x": []}, "", "\ud800", True])
def test_any_part_of_the_wrong_type_is_refused(junk):
    for key in ANSWER:
        with pytest.raises(InputError):
            read(json.dumps(ANSWER | {key: junk}).encode())

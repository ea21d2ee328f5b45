import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

TABLE = "x,y\n0,1.5\n1,3.5\n2,50\n3,7.5\n4,9.5\n"
BANNER = "%%MatrixMarket matrix coordinate real"


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.replace(",", ";").replace(".", ",").replace("\n", "\r\n;\r\n").encode(),
        f"y, by year\n\n{TABLE}".encode(),
        TABLE.replace(",", "   ").encode(),
        f"# {TABLE}".replace(",", " ").encode(),
    ],
)
def test_l1_reads_csv_as_people_save_it(pathfollow, content):
    Path("t.csv").write_bytes(content)
    answer = pathfollow("l1", "t.csv", "--response", "y", "--json").answer
    assert answer["status"] == "optimal"
    fit = answer["objective"], answer["intercept"], answer["coefficients"]["x"]
    assert fit == pytest.approx((44.5, 1.5, 2))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n1,2\n\n,3\n", "t.csv:4: error: column 1 ('x'): the value is missing"),
        ("x,y\n1,nan\n", "t.csv:2: error: column 2 ('y'): 'nan' is not a number"),
        ("x;y\n1;1,234\n", "t.csv:2: error: column 2 ('y'): '1,234' is ambiguous"),
        ("x;y\n1;1,5\n2.5;1\n", "t.csv:3: error: column 1 ('x'): '2.5' does not fit"),
        ("x,y\n1,2,5\n", "t.csv:2: error: this row has 3 cells"),
        ('x,y\n1,"2\n3,4\n', "t.csv:2: error: a quote is never closed"),
        ("# x y\n1 2 3\n2 4\n", "t.csv:3: error: this row has 2 cells"),
        ("x,x,y\n1,2,5\n", "more than one column is named 'x'"),
        ("x,Y\n1,2\n", "did you mean 'Y'?"),
    ],
)
def test_l1_names_the_fault(pathfollow, content, message):
    Path("t.csv").write_text(content)
    outcome = pathfollow("l1", "t.csv", "--response", "y")
    assert outcome.code == 1
    assert message in outcome.err


def test_l1_passes_through_its_basic_rows(pathfollow):
    Path("t.csv").write_text("x,y\n0,1\n1,3\n2,50\n3,7\n4,9\n")
    answer = pathfollow("l1", "t.csv", "--response", "y", "--json").answer
    assert (answer["intercept"], answer["coefficients"], answer["objective"]) == (1, {"x": 2}, 45)
    assert answer["residuals"] == [0, 0, 45, 0, 0]
    assert [answer["residuals"][row] for row in answer["basic_rows"]] == [0, 0]


def test_l1_options_and_files(pathfollow):
    Path("t.csv").write_text("town;x;y\nA;1;2.000\nB;2;4.000\nC;3;9.000\nD;4;8.000\n")
    fit = ("l1", "t.csv", "--response", "y", "--columns", "x", "--decimal", "comma")
    outcome = pathfollow(*fit, "--no-intercept", "-o", "a.json", "--trace", "t.jsonl")
    answer = json.loads(Path("a.json").read_text())
    assert (outcome.code, answer["intercept"]) == (0, 0)
    assert answer["coefficients"] == pytest.approx({"x": 2000})
    assert len(Path("t.jsonl").read_text().splitlines()) == answer["iterations"] + 1
    assert pathfollow(*fit, "--max-iter", 0).code == 5
    assert pathfollow(*fit, "--tol", 0).code == 2


@pytest.mark.parametrize(
    "save",
    [
        lambda file, M: scipy.io.mmwrite(file, M),
        lambda file, M: scipy.io.mmwrite(file, sp.coo_array(M)),
        lambda file, M: sp.save_npz(file, sp.csr_array(M)),
        np.savez,
        np.save,
        np.savetxt,
        lambda file, M: np.savetxt(file, M, delimiter=","),
    ],
)
@pytest.mark.parametrize("M", [[[2.0, 1], [1, 3]], [[2.0, 1], [-1, 3]], [[0.0, 2], [-2, 0]]])
def test_lcp_reads_each_format(pathfollow, save, M):
    with open("M", "wb") as file:
        save(file, np.array(M))
    Path("q").write_text("q\n" + "".join(f"{v}\n" for v in -np.dot(M, [1, 2])).replace(".", ","))
    outcome = pathfollow("lcp", "M", "q", "--json")
    assert (outcome.code, outcome.answer["status"]) == (0, "solved")
    assert outcome.answer["x"] == pytest.approx([1, 2])


@pytest.mark.parametrize(
    ("content", "code", "message"),
    [
        ("1 -1\n-1 1\n", 3, "M'y <= 0"),
        ("1 2\n3\n", 1, "M:2: error: this row has 1 cells"),
        ("1 2 3\n4 5 6\n", 1, "M must be square"),
        ("N/A,2,3\n4,5,6\n7,8,9\n", 1, "M:1: error: column 1: 'N/A' is not a number"),
        ("1,0\n#DIV/0!,2\n0,1\n", 1, "M:2: error: column 1: '#DIV/0!' is not a number"),
        ('"#N/A";2\n0;1\n', 1, "M:1: error: column 1: '#N/A' is not a number"),
        ("#NAME? 2\n0 1\n", 1, "M:1: error: column 1: '#NAME?' is not a number"),
        ("#Careful!\n1 0\n#2 3\n# NB!\n%\n#NVIDIA\n0 1\n", 0, "solved"),
        ("1\n", 1, "q must hold 1 numbers"),
        (f"{BANNER} general\n2 2 1\n0 1 5\n", 1, "M:3: error: this is no position"),
        (f"{BANNER} general\n2 2 2\n1 1 5\n", 1, "2 entries are due"),
        (f"{BANNER} symmetric\n2 2 2\n1 2 5\n2 1 5\n", 1, "mirror image"),
        ("PK\x03\x04", 1, "not a file of one NumPy array"),
    ],
)
def test_lcp_failures(pathfollow, content, code, message):
    Path("M").write_text(content)
    Path("q").write_text("-1\n-1\n")
    outcome = pathfollow("lcp", "M", "q")
    assert outcome.code == code
    assert message in outcome.out + outcome.err

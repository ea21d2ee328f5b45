"""A file of results, as PowerShell and Windows editors save it."""

import hashlib
import json
from pathlib import Path

import pytest

from pathfollow_cli.batch.results import Settings
from pathfollow_cli.batch.results_file import ResultsFile
from pathfollow_cli.errors import InputError

ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"]


def result(path="bakery.mps"):
    digest = hashlib.sha256(Path("bakery.mps").read_bytes()).hexdigest()
    # In UTF-16 these characters hold the bytes of a line end.
    keys = {"status": "optimal", "model": "上ਊĀਊ", "path": path, "sha256": digest, "options": {}}
    return json.dumps({"schema": 1, **keys}, ensure_ascii=False, separators=(",", ":"))


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("mark", "end"), [("\ufeff", "\r\n"), ("", "\n")])
def test_new_lines_match_the_file_after_a_cut_at_any_byte(encoding, mark, end):
    first, second = (mark + result() + end).encode(encoding), (result("b") + end).encode(encoding)
    for size in range(len(second) + 1):
        Path("out").write_bytes(first + second[:size])
        results_file = ResultsFile("out")
        results_file.add(f"{result('b')}\n".encode())
        results_file.close()
        is_whole = size >= len(result("b").encode(encoding))
        assert Path("out").read_bytes() == first + second * (1 + is_whole)
        assert results_file.finished("bakery.mps", Settings()).status == "optimal"


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("start", ["", '{"schema":1,"sta'])
def test_a_file_with_no_result_keeps_its_mark(encoding, start):
    Path("out").write_bytes(f"\ufeff{start}".encode(encoding))
    results_file = ResultsFile("out")
    results_file.add(f"{result()}\n".encode())
    results_file.close()
    assert Path("out").read_bytes().decode(encoding) == f"\ufeff{result()}\n"


@pytest.mark.parametrize("encodings", [("utf-16", "utf-8"), ("utf-8", "utf-16-le")])
def test_a_file_in_two_encodings_is_left_alone(encodings):
    content = b"".join(f"{result()}\r\n".encode(encoding) for encoding in encodings)
    Path("out").write_bytes(content)
    with pytest.raises(InputError, match=r"out:2: error: .* another encoding"):
        ResultsFile("out")
    assert Path("out").read_bytes() == content


def test_resume_adds_to_what_powershell_wrote(pathfollow):
    Path("out").write_bytes(f"{result()}\r\n".encode("utf-16"))
    assert pathfollow("batch", "bakery.mps", "overbooked.lp", "--resume", "out").code == 0
    lines = Path("out").read_text("utf-16").splitlines()
    assert [json.loads(line)["status"] for line in lines] == ["optimal", "infeasible"]

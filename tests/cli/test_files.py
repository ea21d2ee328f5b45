"""-o and --trace never cost a result or a file."""

import errno
import json
import os
import stat
from itertools import chain
from pathlib import Path

import pytest

from pathfollow_cli.continuous import solver

needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")


def objective(text):
    return round(json.loads(text)["objective"], 5)


def test_the_answer_is_saved_and_the_summary_still_shown(pathfollow):
    before = set(os.listdir())
    run = pathfollow("solve", "bakery.mps", "-o", "a.json")
    assert "optimal" in run.out
    assert objective(Path("a.json").read_text()) == 36
    assert set(os.listdir()) == before | {"a.json"}
    assert pathfollow("solve", "bakery.mps", "-o", "b", "--json").out == Path("b").read_text()


def test_a_link_and_the_permissions_survive(pathfollow):
    Path("real").touch(mode=0o600)
    Path("link").symlink_to("real")
    pathfollow("solve", "bakery.mps", "-o", "link")
    assert Path("link").is_symlink()
    assert objective(Path("real").read_text()) == 36
    assert stat.S_IMODE(os.stat("real").st_mode) == 0o600


def test_a_fifo_is_written_not_replaced(pathfollow):
    os.mkfifo("fifo")
    with open(os.open("fifo", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        pathfollow("solve", "bakery.mps", "-o", "fifo")
        assert objective(reader.read()) == 36
    assert Path("fifo").is_fifo()


def test_an_open_descriptor_is_written_where_it_stands(pathfollow):
    with open("all", "a") as file:
        for _ in range(2):
            pathfollow("solve", "bakery.mps", "-o", f"/dev/fd/{file.fileno()}")
    assert [objective(line) for line in Path("all").read_text().splitlines()] == [36, 36]


@pytest.mark.parametrize("arguments", ["-o -", "-o /dev/stdout", "-o /dev/stdout --json"])
def test_standard_output_gets_the_answer_once_and_alone(pathfollow, arguments):
    assert objective(pathfollow("solve", "bakery.mps", *arguments.split()).out) == 36


def test_the_trace_and_the_answer_can_share_standard_output(pathfollow):
    run = pathfollow("solve", "bakery.mps", "--trace", "-", "-o", "-")
    *rows, answer = map(json.loads, run.out.splitlines())
    assert [row["iteration"] for row in rows] == list(range(answer["iterations"] + 1))


@pytest.mark.parametrize("flag", ["-o", "--trace"])
@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("nowhere/a.json", "there is no directory"),
        (".", "a directory"),
        ("new/", "a directory"),
        ("", "a directory"),
        ("bakery.mps/a.json", "Not a directory"),
        ("x" * 300, "too long"),
        ("./bakery.mps", "overwrite the model"),
        ("soft", "overwrite the model"),
        ("hard", "overwrite the model"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_destination_is_refused_before_the_solve(pathfollow, monkeypatch, flag, path, cause):
    os.symlink("bakery.mps", "soft")
    os.link("bakery.mps", "hard")
    monkeypatch.setattr(solver, "run", lambda *_: pytest.fail("the solve began"))
    run = pathfollow("solve", "bakery.mps", flag, path)
    assert run.code == 2
    assert f"error: {flag} " in run.err
    assert cause in run.err


def test_two_outputs_cannot_share_a_file_but_can_a_device(pathfollow):
    run = pathfollow("solve", "bakery.mps", "-o", "a", "--trace", "./a")
    assert run.code == 2
    assert "--trace would overwrite the file of -o" in run.err
    assert pathfollow("solve", "bakery.mps", "-o", os.devnull, "--trace", os.devnull).code == 0


def test_a_bad_model_leaves_earlier_results_alone(pathfollow):
    for name in "at":
        Path(name).write_text("earlier")
    assert pathfollow("solve", "missing.mps", "-o", "a", "--trace", "t").code == 1
    assert Path("a").read_text() == Path("t").read_text() == "earlier"


def test_a_full_disk_loses_neither_the_old_answer_nor_the_new(pathfollow, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("a").write_text("earlier")
    before = set(os.listdir())
    monkeypatch.setattr(os, "fsync", full)
    run = pathfollow("solve", "bakery.mps", "-q", "-o", "a")
    assert (run.code, objective(run.out)) == (1, 36)
    assert run.err.startswith("a: error: cannot write: No space left")
    assert Path("a").read_text() == "earlier"
    assert set(os.listdir()) == before


@needs_full_device
def test_a_failed_trace_does_not_cost_the_answer(pathfollow):
    run = pathfollow("solve", "bakery.mps", "-q", "--json", "--trace", "/dev/full")
    assert (run.code, objective(run.out)) == (1, 36)
    assert run.err.startswith("/dev/full: error: cannot write")


@needs_full_device
@pytest.mark.parametrize("last", ["-q", "--help"])
def test_a_full_standard_output_is_an_error(spawn, last):
    with open("/dev/full", "w") as full:
        process = spawn("solve", "bakery.mps", last, stdout=full)
    assert process.communicate()[1] == b"<stdout>: error: cannot write: No space left on device\n"
    assert process.returncode == 1


@needs_full_device
@pytest.mark.parametrize("failing", ["-o", "--csv", "--write-basis", "--trace"])
def test_an_output_that_fails_does_not_cost_the_others(pathfollow, failing):
    files = {"-o": "a", "--csv": "c", "--write-basis": "b", "--trace": "t", failing: "/dev/full"}
    run = pathfollow("solve", "bakery.mps", "-q", *chain(*files.items()))
    assert (run.code, run.err.count("/dev/full: error: cannot write")) == (1, 1)
    assert "optimal" in run.out
    assert all(os.path.getsize(path) for flag, path in files.items() if flag != failing)


@needs_full_device
def test_every_output_that_fails_is_reported(pathfollow):
    run = pathfollow("solve", "bakery.mps", "-q", "--csv", "/dev/full", "--trace", "/dev/full")
    assert (run.code, run.err.count("/dev/full: error: cannot write")) == (1, 2)


@needs_full_device
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve bakery.mps --csv kept", "BREAD"),
        ("explain overbooked.lp -o kept.lp", "infeasible set"),
        ("batch bakery.mps dispatch.mps --jobs 1 --resume kept", "bakery.mps dispatch.mps"),
    ],
)
def test_a_full_standard_output_does_not_cost_a_file(spawn, arguments, words):
    with open("/dev/full", "w") as full:
        process = spawn(*arguments.split(), stdout=full)
    assert b"<stdout>: error: cannot write" in process.communicate()[1]
    assert process.returncode == 1
    assert all(word in Path(arguments.split()[-1]).read_text() for word in words.split())

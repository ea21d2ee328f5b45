"""What differs on Windows, with mocks in its place."""

import errno
import io
import ntpath
import os
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import rich.console

from pathfollow_cli.batch import inputs, pool
from pathfollow_cli.cli import files, screen
from pathfollow_cli.cli.screen import OutputError, Screen
from pathfollow_cli.errors import InputError
from pathfollow_cli.runtime import atomic_file


def altered(module, **changes):
    """A copy of a module for one importer, so that pytest itself stays on the real system."""
    return SimpleNamespace(**vars(module) | changes)


class Claimant(io.TextIOWrapper):
    def isatty(self):
        return True


def test_nul_is_no_terminal():
    with Claimant(io.FileIO(os.devnull, "w"), "utf-8") as nul:
        shown = Screen(nul)
        shown.show([shown.rule(10), *shown.field("Status", "optimal")])
        assert (shown.is_terminal, shown.width, shown.closed) == (False, sys.maxsize, False)


@pytest.mark.parametrize("is_legacy", [False, True])
def test_a_console_that_cannot_read_escapes_gets_none(is_legacy, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr(screen, "_columns", lambda stream: 80)
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: is_legacy)
    stream = Claimant(io.BytesIO(), "utf-8")
    shown = Screen(stream)
    shown.redraw([("1 of 2", "")])
    shown.show([[("optimal", "bold")]])
    assert (b"\x1b" not in stream.buffer.getvalue()) == is_legacy


@pytest.fixture
def unnumbered(monkeypatch):
    """Every file has device 0 and inode 0, as pipes do on Windows."""

    def status(file):
        mode, _, _, *rest = os.stat(file)
        return os.stat_result((mode, 0, 0, *rest))

    monkeypatch.setattr(files, "os", altered(os, stat=status))


@pytest.mark.usefixtures("unnumbered")
def test_files_with_no_number_are_not_all_the_same(pathfollow):
    assert not files.stdout_is_stderr()
    assert not files.Destination(os.devnull).is_stdout
    assert pathfollow("solve", "bakery.mps", "-o", "-").answer["status"] == "optimal"
    outcome = pathfollow("solve", "bakery.mps", "--json", "--trace", os.devnull, "-o", "README.md")
    assert outcome.answer["status"] == "optimal"
    assert Path("README.md").read_text() == outcome.out
    assert pathfollow("batch", "bakery.mps", "--resume", "done").out == Path("done").read_text()


@pytest.mark.usefixtures("unnumbered")
def test_a_model_with_no_number_is_still_not_overwritten(pathfollow):
    outcome = pathfollow("solve", "bakery.mps", "-o", "./bakery.mps")
    assert outcome.code == 2
    assert "would overwrite the model" in outcome.err


def test_paths_that_differ_in_case_are_one(pathfollow, monkeypatch):
    caseless = altered(os, path=altered(os.path, normcase=ntpath.normcase))
    monkeypatch.setattr(files, "os", caseless)
    monkeypatch.setattr(inputs, "os", caseless)
    assert inputs.find_models(["a.mps", "A.MPS"]) == ["a.mps"]
    outcome = pathfollow("solve", "bakery.mps", "-o", "out", "--trace", "OUT")
    assert "--trace would overwrite the file of -o" in outcome.err


class ClosedPipe(io.TextIOWrapper):
    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")


def test_einval_is_a_closed_pipe_only_on_windows_and_on_a_stream(monkeypatch):
    with ClosedPipe(io.FileIO("pipe", "w"), "utf-8") as pipe:
        monkeypatch.setattr(screen, "sys", altered(sys, platform="linux"))
        with pytest.raises(OutputError):
            Screen(pipe, essential=True).show([[]])
        monkeypatch.setattr(screen, "sys", altered(sys, platform="win32"))
        shown = Screen(pipe, essential=True)
        shown.show([[]])
        assert shown.closed
        with files.Destination("-").reporting_failure():
            pipe.write("")
        with pytest.raises(OutputError), files.Destination("file").reporting_failure():
            pipe.write("")


def test_a_worker_gets_a_process_group_in_place_of_a_session(monkeypatch):
    def start(command, **given):
        return SimpleNamespace(**given)

    monkeypatch.setattr(pool, "sys", altered(sys, platform="win32"))
    windows = altered(subprocess, Popen=start, CREATE_NEW_PROCESS_GROUP=0x200)
    monkeypatch.setattr(pool, "subprocess", windows)
    given = vars(pool._Worker().process)
    assert given["creationflags"] == 0x200
    assert "start_new_session" not in given


def test_a_worker_does_not_wait_on_standard_input(pathfollow, monkeypatch):
    code = """if True:
        import os
        from pathfollow_cli.continuous import solver
        from pathfollow_cli.batch.worker import serve
        def run(model, *others, solve=solver.run):
            assert os.path.samestat(os.fstat(0), os.stat(os.devnull))
            return solve(model, *others)
        solver.run = run
        serve()
    """
    monkeypatch.setattr(pool, "WORKER_COMMAND", (sys.executable, "-c", code))
    assert pathfollow("batch", "bakery.mps").answer["status"] == "optimal"


def test_wildcards_are_expanded(spawn):
    prelude = (
        "import click.core, os, types; "
        "click.core.os = types.SimpleNamespace(**vars(os) | {'name': 'nt'})"
    )
    out, _ = spawn("batch", "baker?.mps", prelude=prelude).communicate(timeout=60)
    assert b'"path":"bakery.mps"' in out


def test_a_list_of_paths_in_a_code_page_is_refused(monkeypatch):
    windows = altered(os, fsdecode=lambda name: name.decode("utf-8", "surrogatepass"))
    monkeypatch.setattr(inputs, "os", windows)
    with pytest.raises(InputError, match="not in UTF-8"):
        inputs.listed("café.mps".encode("cp1252"))


def test_a_read_only_file_leaves_no_draft_behind(monkeypatch):
    def unless_read_only(call):
        def guarded(*paths):
            if not os.stat(paths[-1]).st_mode & stat.S_IWRITE:
                raise PermissionError(errno.EACCES, "Access is denied")
            call(*paths)

        return guarded

    windows = altered(os, unlink=unless_read_only(os.unlink), replace=unless_read_only(os.replace))
    monkeypatch.setattr(atomic_file, "os", windows)
    os.chmod("bakery.mps", stat.S_IREAD)
    before = set(os.listdir())
    with pytest.raises(PermissionError):
        atomic_file.replace("bakery.mps", b"")
    assert set(os.listdir()) == before

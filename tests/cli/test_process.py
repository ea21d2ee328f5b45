"""What only a real process shows: signals, pipes, terminals and imports."""

import json
import os
import pty
import signal
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path

import pytest

from pathfollow_cli.cli.interrupts import DEBOUNCE_SECONDS

# Holds the real solver at its third point until a line arrives on standard input.
PAUSE = """
import sys
from pathfollow_cli.continuous import solver

def paused(model, options, listener, start, run=solver.run):
    def listen(event):
        if getattr(event, "iteration", None) == 2:
            print("paused", file=sys.stderr, flush=True)
            sys.stdin.readline()
        return listener(event)
    return run(model, options, listen, start)

solver.run = paused
"""
LIST_MODULES = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"


def read_until(stream, word):
    seen = b""
    while word not in seen:
        line = stream.readline()
        assert line, seen
        seen += line
    return seen


@pytest.fixture(params=[signal.SIGINT, signal.SIGTERM])
def stopping(spawn, request):
    """A solve in progress that has had one Ctrl-C, or the SIGTERM that means the same."""
    process = spawn("solve", "dispatch.mps", "--json", prelude=PAUSE)
    assert b"\n   1 " in read_until(process.stderr, b"paused")  # Rows appear as they are made.
    process.send_signal(request.param)
    read_until(process.stderr, b"Ctrl-C again")
    return process


def test_ctrl_c_returns_the_best_point(stopping):
    answer = json.loads(stopping.communicate(b"\n")[0])
    assert (stopping.returncode, answer["status"]) == (130, "interrupted")
    assert len(answer["primal"]) == 17
    assert answer["residuals"]


def test_a_second_ctrl_c_does_not_wait_for_the_solver(stopping):
    time.sleep(2 * DEBOUNCE_SECONDS)
    stopping.send_signal(signal.SIGINT)
    assert stopping.wait(timeout=30) == 130
    assert json.load(stopping.stdout)["status"] == "interrupted"
    assert b"Traceback" not in stopping.stderr.read()


@pytest.mark.parametrize("module", ["click", "numpy", "scipy"])
def test_ctrl_c_during_an_import_ends_cleanly(spawn, module):
    prelude = (
        "import os, sys; pending = [2]; sys.addaudithook(lambda event, args: event == 'import' "
        f"and args[0] == {module!r} and pending and os.kill(os.getpid(), pending.pop()))"
    )
    process = spawn("solve", "-", "--json", prelude=prelude)
    assert process.wait(timeout=30) == 130
    assert json.load(process.stdout)["status"] == "interrupted"
    assert process.stderr.read() == b"interrupted before there was an answer\n"


def test_the_command_does_not_wait_for_an_abandoned_call(spawn):
    prelude = """if True:
        import os, threading, scipy.sparse.linalg
        from pathfollow_cli.runtime import background
        background.BRIEF = 0
        def never_returns(*_, **__):
            os.kill(os.getpid(), 15)
            threading.Event().wait()
        scipy.sparse.linalg.splu = never_returns
    """
    process = spawn("solve", "dispatch.mps", "--linear-solver", "splu", "--json", prelude=prelude)
    answer = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, answer["message"]) == (130, "the run was interrupted")


def test_ctrl_c_ends_a_wait_for_input(spawn):
    os.mkfifo("fifo")
    process = spawn("solve", "fifo", "--json")
    with open("fifo", "wb"):  # Returns once the command has opened its end.
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=30) == 130
    assert json.load(process.stdout)["status"] == "interrupted"


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_closed_output_pipe_ends_quietly(spawn, closed_pipe):
    process = spawn("solve", "bakery.mps", "-q", "--json", stdout=closed_pipe)
    assert (process.communicate()[1], process.returncode) == (b"", 0)


def test_a_closed_log_pipe_does_not_cost_the_answer(spawn, closed_pipe):
    process = spawn("solve", "bakery.mps", "--json", stderr=closed_pipe)
    assert json.loads(process.communicate()[0])["status"] == "optimal"
    assert process.returncode == 0


@pytest.mark.parametrize(("arguments", "code"), [([], 130), (["-o", "a.json"], 0)])
def test_the_solve_stops_only_if_nobody_is_left_to_tell(spawn, closed_pipe, arguments, code):
    process = spawn("solve", "dispatch.mps", *arguments, stdout=closed_pipe, stderr=closed_pipe)
    assert process.wait() == code


@pytest.fixture
def on_terminal(spawn):
    """Solves a model with awkward names on an 80-column terminal; returns what that receives."""
    text = Path("transport.lp").read_text().replace("north_port", "x[red]")
    text = text.replace("north_vale", "Bröt").replace("south_peak", "long" * 30 + "_7")
    Path("names.lp").write_text(text, encoding="utf-8")

    def solve(**env):
        ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, (24, 80))
        env = {"TERM": "xterm", "LC_ALL": "C.UTF-8"} | env
        process = spawn("solve", "names.lp", stdout=theirs, stderr=theirs, env=env)
        os.close(theirs)
        received = b""
        with suppress(OSError):  # How Linux reports that the other end has closed.
            while chunk := os.read(ours, 4096):
                received += chunk
        os.close(ours)
        assert process.wait() == 0
        return received.decode()

    return solve


def test_a_terminal_gets_colour_and_names_are_not_markup(on_terminal):
    shown = on_terminal()
    assert "\x1b[1;32moptimal" in shown
    assert "x[red]" in shown
    assert "Bröt" in shown


def test_no_color_gives_plain_lines_that_fit(on_terminal):
    shown = on_terminal(NO_COLOR="1")
    assert all(line.isprintable() and len(line) <= 80 for line in shown.split("\r\n"))
    assert "long_7" in shown


def test_an_ascii_terminal_still_gets_a_log(on_terminal):
    shown = on_terminal(LC_ALL="C")
    assert shown.isascii()
    assert "|sigma|" in shown
    assert "Br\\xf6t" in shown


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], {"numpy", "rich"}),
        (["solve", "bakery.mps", "-q"], {"rich", "numpy.f2py.f2py2e"}),
    ],
)
def test_only_what_is_needed_is_imported(spawn, arguments, unused):
    modules = set(spawn(*arguments, prelude=LIST_MODULES).communicate()[1].decode().split())
    assert "click" in modules
    assert not unused & modules


def test_a_deferred_part_of_numpy_still_works(spawn):
    prelude = (
        "import atexit; atexit.register(lambda: __import__('numpy').testing.assert_equal(1, 2))"
    )
    errors = spawn("solve", "bakery.mps", "-q", prelude=prelude).communicate()[1]
    assert b"Items are not equal" in errors


def test_blas_starts_no_threads_of_its_own(spawn):
    prelude = (
        "import atexit, sys, threadpoolctl; atexit.register(lambda: print("
        "{pool['num_threads'] for pool in threadpoolctl.threadpool_info()}, file=sys.stderr))"
    )
    process = spawn("solve", "bakery.mps", "-q", prelude=prelude, env={"OPENBLAS_NUM_THREADS": "2"})
    assert process.communicate()[1] == b"{1}\n"


def test_the_package_runs_as_a_module():
    command = [sys.executable, "-m", "pathfollow_cli", "--version"]
    assert subprocess.check_output(command).startswith(b"pathfollow ")

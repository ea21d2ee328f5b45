"""A child that is forked while another thread is at an awkward place in a solve."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import pathfollow_cli as pf

SCRIPT = """
import os, signal, sys, threading, time, warnings
import pathfollow_cli as pf

warnings.simplefilter("ignore", DeprecationWarning)  # That of a fork with several threads.
arrived, forked = threading.Event(), threading.Event()

def solve():
    model = pf.Model([3, 5], [[3, 2], [1, 2]], row_upper=[18, 12], maximize=True)
    return pf.solve(model, pf.Options(ranging=True, presolve=False)).value("x1")

def pause(frame, event, _):
    if f"{frame.f_globals.get('__name__')}:{frame.f_code.co_name}".endswith(sys.argv[1]):
        sys.settrace(None)
        arrived.set()
        forked.wait(0.2)

def limits():
    import threadpoolctl
    return {pool["filepath"]: pool["num_threads"] for pool in threadpoolctl.threadpool_info()}

thread = threading.Thread(target=lambda: (sys.settrace(pause), solve()))
thread.start()
assert arrived.wait(60)
if not (child := os.fork()):
    signal.alarm(60)
    print(solve(), sorted(limits().items()), flush=True)
    sys.exit()
forked.set()
thread.join()
assert os.waitpid(child, 0)[1] == 0
print(solve(), sorted(limits().items()))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(
    "place",
    [
        "pathfollow_cli.continuous.solver:<module>",
        "simplex.ranging:<module>",
        "runtime.threads:_limit_this_thread",
        "proof.optimality:scales",
    ],
)
def test_the_child_solves_and_has_its_blas_threads_back(place):
    done = subprocess.run([sys.executable, "-c", SCRIPT, place], capture_output=True, timeout=200)
    assert (done.returncode, done.stderr) == (0, b"")
    of_child, of_parent = done.stdout.splitlines()
    assert of_child == of_parent
    assert of_child.startswith(b"3.0 ")


def test_no_module_uses_the_cached_property_that_has_a_lock():
    for path in Path(pf.__file__).parent.rglob("*.py"):
        for line in path.read_text(encoding="utf-8").splitlines():
            assert not ("functools" in line and "cached_property" in line), path

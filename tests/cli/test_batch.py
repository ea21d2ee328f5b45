"""Batches, with real worker processes. Tests wait for events, never for a length of time."""

import json
import os
import signal
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import pytest

from pathfollow_cli.answers import answer
from pathfollow_cli.batch import local, pool
from pathfollow_cli.batch.inputs import find_models
from pathfollow_cli.batch.results import Settings, load
from pathfollow_cli.batch.results_file import ResultsFile
from pathfollow_cli.options import Options

PATIENCE = 120
# A worker in which the model called crash kills it, and the one called hang waits for a file.
FAULTY = """
import os, pathlib, time
from pathfollow_cli.continuous import solver
from pathfollow_cli.batch.worker import serve

def run(model, *others, solve=solver.run):
    if model.name == "crash":
        os.kill(os.getpid(), 9)
    if model.name == "hang":
        pathlib.Path("draft").write_text(f"{os.getpid()} {os.getppid()}")
        os.replace("draft", "hanging")
        while not os.path.exists("release"):
            time.sleep(0.02)
    return solve(model, *others)

solver.run = run
serve()
"""
FAULTY_COMMAND = (sys.executable, "-c", FAULTY)
WITH_FAULTS = f"from pathfollow_cli.batch import pool\npool.WORKER_COMMAND = {FAULTY_COMMAND!r}\n"
# Records each host that a process names, and stops the call unless it is loopback.
LOOPBACK_ONLY = """
import os, sys

def guard(event, arguments, record=os.path.abspath("hosts")):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    else:
        return
    with open(record, "a") as file:
        print(repr(host), file=file)
    if host not in ("127.0.0.1", "::1"):
        raise PermissionError(f"{host!r} is not loopback")

sys.addaudithook(guard)
"""
NODE = """
import asyncio, distributed

async def serve():
    where = dict(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0")
    if len(sys.argv) > 1:
        node = distributed.Worker(sys.argv[1], nthreads=1, local_directory=".", **where)
    else:
        node = distributed.Scheduler(**where)
    async with node:
        print(node.address, flush=True)
        await node.finished()

asyncio.run(serve())
"""


@pytest.fixture(autouse=True)
def faulty_models(workplace):
    for name in ("crash", "hang"):
        Path(f"{name}.lp").write_text(Path("transport.lp").read_text())


def statuses(text):
    return [(line["path"], line["status"]) for line in map(json.loads, text.splitlines())]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def hanging(folder="."):
    """The ids of the worker that hangs, and of its parent."""
    wait_until(Path(folder, "hanging").exists)
    return map(int, Path(folder, "hanging").read_text().split())


def line_for(path, status, **options):
    job = load(path, Settings(Options(**options)))
    return job.answered(answer.encode_abandoned(status, "")).line


def test_a_line_is_the_answer_with_its_path(pathfollow):
    outcome = pathfollow("batch", "bakery.mps", "overbooked.lp", "./bakery.mps", "--minimize")
    lines = {line["path"]: line for line in map(json.loads, outcome.out.splitlines())}
    assert (outcome.code, len(outcome.out.splitlines())) == (0, 2)
    assert "2 models in" in outcome.err
    assert lines["overbooked.lp"]["status"] == "infeasible"
    alone, line = (
        pathfollow("solve", "bakery.mps", "--json", "--minimize").answer,
        lines["bakery.mps"],
    )
    assert line.keys() - alone.keys() == {"path", "sha256", "options"}
    assert line["options"] == {"maximize": False}
    assert all(line[key] == alone[key] for key in alone.keys() - {"seconds"})


def test_a_bad_file_or_a_crash_costs_one_model(pathfollow, monkeypatch):
    monkeypatch.setattr(pool, "WORKER_COMMAND", FAULTY_COMMAND)
    os.mkfifo("pipe")
    bad = ["absent.mps", "README.md", "pipe", "crash.lp"]
    outcome = pathfollow("batch", *bad, "bakery.mps", "-j", 1, "-q")
    assert statuses(outcome.out) == [*((path, "error") for path in bad), ("bakery.mps", "optimal")]
    assert outcome.code == 1
    assert "README.md:1: error" in outcome.err
    assert "crash.lp: error: the worker was ended by signal 9" in outcome.err


def test_a_worker_that_overruns_is_killed(pathfollow, monkeypatch):
    monkeypatch.setattr(pool, "WORKER_COMMAND", FAULTY_COMMAND)
    monkeypatch.setattr(pool, "GRACE_SECONDS", 0.1)
    outcome = pathfollow("batch", "hang.lp", "--time-limit", 0)
    assert (outcome.code, outcome.answer["status"]) == (5, "time_limit")
    assert "killed after" in outcome.answer["message"]


@pytest.mark.parametrize(
    ("jobs", "models", "given", "threads"),
    [(None, 9, None, 1), (3, 9, None, 2), (None, 2, None, 4), (16, 20, None, 1), (8, 9, 3, 3)],
)
def test_workers_share_the_cores(monkeypatch, jobs, models, given, threads):
    monkeypatch.setattr(local, "available_cores", lambda: 8)
    monkeypatch.setattr(pool.ProcessPool, "solve", lambda self, job: job.settings.options.threads)
    settings = Settings(Options(threads=given))
    used = local.solve_locally(["bakery.mps"] * models, settings, jobs, lambda: False)
    assert list(used) == [threads] * models


def test_by_default_there_are_no_more_workers_than_fit_in_memory(monkeypatch):
    monkeypatch.setattr(local, "available_cores", lambda: 8)
    monkeypatch.setattr(local, "available_memory", lambda: 2.5 * local.MEMORY_PER_JOB)
    monkeypatch.setattr(pool.ProcessPool, "solve", lambda self, job: job.settings.options.threads)
    used = local.solve_locally(["bakery.mps"] * 9, Settings(Options()), None, lambda: False)
    assert set(used) == {4}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_keeps_results_and_resume_finishes(spawn, pathfollow, number):
    process = spawn("batch", "-", "-j", "1", "--resume", "out", prelude=WITH_FAULTS)
    process.stdin.write(b"bakery.mps\r\n\r\nhang.lp\r\n")
    process.stdin.close()
    first = process.stdout.readline()
    worker, _ = hanging()
    assert "another batch" in pathfollow("batch", "bakery.mps", "--resume", "out").err
    process.send_signal(number)
    assert process.wait(PATIENCE) == 130
    assert b"1 optimal, 1 not finished" in process.stderr.read()
    assert Path("out").read_bytes() == first
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)

    Path("out").write_bytes(first + first[:50])
    outcome = pathfollow("batch", "bakery.mps", "hang.lp", "--resume", "out")
    assert (outcome.code, statuses(outcome.out)) == (0, [("hang.lp", "optimal")])
    assert "out:2: warning: this line was cut short" in outcome.err
    assert Path("out").read_text() == first.decode() + outcome.out


def test_a_worker_leaves_sigterm_to_its_parent(spawn):
    process = spawn("batch", "hang.lp", prelude=WITH_FAULTS)
    worker, _ = hanging()
    os.kill(worker, signal.SIGTERM)
    Path("release").touch()
    assert statuses(process.communicate(timeout=PATIENCE)[0]) == [("hang.lp", "optimal")]


def test_a_worker_with_an_abandoned_call_is_replaced(monkeypatch):
    code = (
        "from pathfollow_cli.runtime import background\nbackground.is_busy = lambda: True\n"
        + FAULTY
    )
    monkeypatch.setattr(pool, "WORKER_COMMAND", (sys.executable, "-c", code))
    worker = pool._Worker()
    assert worker.solve(load("bakery.mps", Settings(Options()))).answer["status"] == "optimal"
    assert worker.process.poll() is not None


def test_a_worker_ends_with_its_parent(spawn):
    process = spawn("batch", "hang.lp", "-q", prelude=WITH_FAULTS)
    hanging()
    process.kill()
    # The worker shares standard error, which therefore closes only when it has ended.
    assert process.communicate(timeout=PATIENCE) == (b"", b"")


def test_a_results_file_survives_a_cut_at_any_byte():
    first, second = line_for("bakery.mps", "optimal"), line_for("hang.lp", "optimal")
    for size in range(len(second) + 1):
        Path("out").write_bytes(first + second[:size])
        results_file = ResultsFile("out")
        results_file.close()
        is_whole = size >= len(second) - 1
        assert Path("out").read_bytes() == first + second * is_whole
        assert results_file.finished("./bakery.mps", Settings()).status == "optimal"
        assert bool(results_file.finished("hang.lp", Settings())) is is_whole


@pytest.mark.parametrize(
    ("status", "then", "now", "is_finished"),
    [
        ("infeasible", {"time_limit": 1}, {"time_limit": 9, "threads": 2}, True),
        ("optimal", {}, {"tol": 1e-10}, False),
        ("time_limit", {"time_limit": 1}, {"time_limit": 1}, True),
        ("time_limit", {"time_limit": 1}, {"time_limit": 9}, False),
        ("memory_limit", {}, {}, False),
        ("error", {}, {}, False),
    ],
)
def test_what_counts_as_finished(status, then, now, is_finished):
    Path("out").write_bytes(b"\xef\xbb\xbf" + line_for("hang.lp", status, **then)[:-1] + b"\r\n")
    results_file, settings = ResultsFile("out"), Settings(Options(**now))
    results_file.close()
    assert bool(results_file.finished("hang.lp", settings)) is is_finished
    Path("hang.lp").write_text(Path("overbooked.lp").read_text())
    assert results_file.finished("hang.lp", settings) is None


def test_results_that_have_run_together_are_kept():
    text = line_for("bakery.mps", "optimal").replace(b"\n", b"\r") * 2
    Path("out").write_bytes(text)
    ResultsFile("out").close()
    assert Path("out").read_bytes() == text + b"\n"


def test_earlier_results_count_in_the_exit_code(pathfollow):
    Path("out").write_bytes(line_for("bakery.mps", "stalled"))
    outcome = pathfollow("batch", "bakery.mps", "--resume", "out")
    assert (outcome.code, outcome.out) == (5, "")


@pytest.mark.parametrize("text", ["notes", '{"schema":1,"status":"optimal"}', '{"schema":2}\n'])
def test_resume_leaves_another_kind_of_file_alone(pathfollow, text):
    Path("out").write_text(text)
    outcome = pathfollow("batch", "bakery.mps", "--resume", "out")
    assert (outcome.code, outcome.out, Path("out").read_text()) == (1, "", text)
    assert outcome.err.startswith("out:1: error")


def test_a_folder_stands_for_the_models_below_it():
    for name in ("b.MPS.gz", "a/c.lp", "notes.txt", "._b.mps", ".git/d.mps"):
        Path("set", name).parent.mkdir(parents=True, exist_ok=True)
        Path("set", name).touch()
    assert find_models(["set", "set/a"]) == ["set/a/c.lp", "set/b.MPS.gz"]


@pytest.mark.parametrize(
    "words", ["-j 0", "--resume -", "--scheduler 127.0.0.1", "--reader pysmps --format lp"]
)
def test_wrong_usage(pathfollow, words):
    outcome = pathfollow("batch", "bakery.mps", *words.split())
    assert (outcome.code, outcome.out) == (2, "")


@pytest.fixture
def start_node():
    """Starts a scheduler or, given its address, a worker, in a folder that holds no models."""
    if not find_spec("distributed"):
        pytest.skip("needs the dask extra")
    os.mkdir("cluster")
    nodes = []

    def start(*address):
        command = [sys.executable, "-c", LOOPBACK_ONLY + WITH_FAULTS + NODE, *address]
        nodes.append(subprocess.Popen(command, cwd="cluster", stdout=subprocess.PIPE, text=True))
        return nodes[-1]

    yield start
    for node in nodes:
        with node:
            node.kill()


def test_sigterm_leaves_no_solver_on_a_cluster(start_node, spawn):
    address = start_node().stdout.readline().strip()
    assert start_node(address).stdout.readline()
    process = spawn("batch", "hang.lp", "--scheduler", address, prelude=LOOPBACK_ONLY)
    solver, _ = hanging("cluster")
    process.terminate()
    assert (process.communicate(timeout=PATIENCE)[0], process.returncode) == (b"", 130)

    def has_ended():
        try:
            os.kill(solver, 0)
        except ProcessLookupError:
            return True
        return False

    wait_until(has_ended)


def test_a_cluster_outlives_a_worker(start_node, spawn):
    scheduler = start_node()
    address = scheduler.stdout.readline().strip()
    workers = {node.pid: node for node in (start_node(address), start_node(address))}
    assert all(node.stdout.readline() for node in workers.values())

    expected = dict.fromkeys(("hang.lp", "bakery.mps", "dispatch.mps", "transport.lp"), "optimal")
    expected |= {"overbooked.lp": "infeasible", "crash.lp": "error", "absent.lp": "error"}
    process = spawn("batch", *expected, "--scheduler", address, prelude=LOOPBACK_ONLY)
    _, dask_worker = hanging("cluster")
    workers[dask_worker].kill()
    workers[dask_worker].wait()
    Path("cluster/release").touch()
    out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, sorted(statuses(out))) == (1, sorted(expected.items())), err

    for name in ("release", "hanging"):
        Path("cluster", name).unlink()
    arguments = "bakery.mps", "hang.lp", "-j", "1", "--scheduler", address
    process = spawn("batch", *arguments, prelude=LOOPBACK_ONLY)
    hanging("cluster")
    scheduler.kill()
    out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, statuses(out)) == (1, [("bakery.mps", "optimal")])
    assert b"lost the scheduler" in err
    assert b"Traceback" not in err

    for record in ("hosts", "cluster/hosts"):
        assert set(Path(record).read_text().split()) - {"'::1'"} == {"'127.0.0.1'"}

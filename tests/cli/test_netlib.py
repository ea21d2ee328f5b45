"""The netlib commands, on a catalogue of our own samples and a server on the loopback address."""

import dataclasses
import errno
import gzip
import hashlib
import os
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from pathfollow_cli.batch.pool import ProcessPool
from pathfollow_cli.cli.app import run
from pathfollow_cli.cli.interrupts import Interrupts
from pathfollow_cli.formats import read
from pathfollow_cli.netlib import catalogue, sources

OPTIMA = {"bakery": 36.0, "dispatch": 7750.0}
FOLDER = Path("netlib_samples")
BAKERY, DISPATCH = FOLDER / "bakery.mps.gz", FOLDER / "dispatch.mps.gz"


def text_of(name):
    return Path(f"{name}.mps").read_bytes()


def holds(path):
    return gzip.decompress(path.read_bytes())


def saved():
    return sorted(FOLDER.iterdir())


@pytest.fixture
def entries(monkeypatch):
    listed = []
    for name, optimum in OPTIMA.items():
        A, text = read(f"{name}.mps").A, text_of(name)
        digest = hashlib.sha256(text).hexdigest()
        listed.append(catalogue.Entry(name, *A.shape, A.nnz, optimum, len(text), digest))
    monkeypatch.setattr(catalogue, "entries", lambda: listed)
    return listed


class Handler(BaseHTTPRequestHandler):
    """A file is its bytes, or a function that answers for it."""

    def do_GET(self):
        self.server.asked.append(self.path)
        file = self.server.files.get(self.path)
        if file is None:
            self.send_error(404)
        elif callable(file):
            file(self)
        else:
            self.reply(file, len(file))

    def reply(self, content, length=None):
        self.send_response(200)
        if length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, workplace):
    """Stands in for both mirrors in every test, so that none can reach the real ones."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.asked, server.done = [], threading.Event()
        server.files = {f"/{name}.mps.gz": gzip.compress(text_of(name)) for name in OPTIMA}
        monkeypatch.setattr(sources, "MIRROR", server.url)
        monkeypatch.setattr(sources, "SECOND_MIRROR", f"{server.url}/second")
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.done.set()
        server.shutdown()


@pytest.fixture
def netlib(pathfollow, entries):
    return lambda *arguments: pathfollow("netlib", *arguments)


def test_list_shows_the_real_catalogue(pathfollow):
    lines = pathfollow("netlib", "list").out.splitlines()
    assert len(lines) == 2 + 94
    assert ["afiro", "27", "32", "83", "-4.64753142857e+02", "no"] in map(str.split, lines)
    assert not FOLDER.exists()


def test_list_counts_only_good_files_as_fetched(netlib, entries):
    netlib("fetch")
    DISPATCH.write_bytes(b"NAME\n")
    assert netlib("list", "--json").answer["models"] == [
        dataclasses.asdict(entry) | {"fetched": entry.name == "bakery"} for entry in entries
    ]


def test_fetch_uses_both_mirrors_and_skips_what_is_good(netlib, server, monkeypatch):
    monkeypatch.setattr(sources, "SECOND_MIRROR_FILES", {"dispatch": "dis.patch.mps"})
    server.files["/second/dis.patch.mps"] = text_of("dispatch")
    first = netlib("fetch")
    assert (first.code, saved()) == (0, [BAKERY, DISPATCH])
    assert (holds(BAKERY), holds(DISPATCH)) == (text_of("bakery"), text_of("dispatch"))
    assert "2/2  dispatch" in first.err

    second = netlib("fetch")
    assert (second.code, second.err) == (0, "")
    assert "0 fetched, 2 already there" in second.out
    assert server.asked == ["/bakery.mps.gz", "/second/dis.patch.mps"]


def test_fetch_from_a_url_falls_back_on_plain_text(netlib, server):
    server.files = {"/my%20copies/bakery.mps": text_of("bakery")}
    outcome = netlib("fetch", "bakery", "-q", "--from", f"{server.url}/my copies/", "--dir", "a/b")
    assert (outcome.code, outcome.err) == (0, "")
    assert holds(Path("a/b/bakery.mps.gz")) == text_of("bakery")


def test_fetch_from_a_folder_takes_other_names_and_line_ends(netlib, server):
    Path("copies").mkdir()
    Path("copies/BAKERY").write_bytes(text_of("bakery").replace(b"\n", b"\r\n"))
    Path("copies/dis.patch.mps").write_bytes(gzip.compress(text_of("dispatch")))
    assert netlib("fetch", "--from", "copies").code == 0
    assert (holds(BAKERY), holds(DISPATCH)) == (text_of("bakery"), text_of("dispatch"))
    assert not server.asked


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, "HTTP 404"),
        (lambda h: h.send_error(503), "HTTP 503"),
        (lambda h: h.reply(text_of("bakery")[:50], 500), "broke off after 50 bytes"),
        (lambda h: h.reply(gzip.compress(text_of("bakery"))[:-9]), "cut short"),
        (lambda h: h.reply(text_of("bakery").replace(b"3", b"4")), "SHA-256"),
        (lambda h: h.reply(text_of("bakery") * 3), "SHA-256"),
        (lambda h: h.reply(gzip.compress(text_of("bakery") + bytes(10**5))), "SHA-256"),
        (lambda h: h.reply(b"<html>Please sign in</html>"), "SHA-256"),
        (lambda h: None, "the transfer failed"),
    ],
)
def test_a_bad_download_leaves_nothing_and_spares_the_rest(netlib, server, answer, cause):
    server.files["/bakery.mps.gz"] = answer
    outcome = netlib("fetch", "-q", "--from", server.url)
    assert (outcome.code, saved()) == (1, [DISPATCH])
    assert outcome.err.startswith(f"{server.url}/bakery.mps.gz: error: ")
    assert cause in outcome.err


@pytest.mark.parametrize("begins", [False, True])
def test_a_silent_server_ends_the_fetch(netlib, server, begins):
    def stall(handler):
        if begins:
            handler.reply(b"NAME", 500)
        server.done.wait()

    server.files["/bakery.mps.gz"] = stall
    outcome = netlib("fetch", "--timeout", 0.1)
    assert (outcome.code, saved()) == (1, [])
    assert outcome.err.count("no answer for 0.1 s") == 1
    assert "/dispatch.mps.gz" not in server.asked


def test_a_server_that_does_not_listen_is_reported_once(netlib):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        outcome = netlib("fetch", "--from", url, "--timeout", 1)
    assert (outcome.code, outcome.err.count("cannot connect")) == (1, 1)


def test_a_damaged_file_stays_until_a_good_copy_arrives(netlib, server):
    FOLDER.mkdir()
    BAKERY.write_bytes(b"damaged")
    good = server.files.pop("/bakery.mps.gz")
    assert netlib("fetch").code == 1
    assert BAKERY.read_bytes() == b"damaged"
    server.files["/bakery.mps.gz"] = good
    assert "warning: failed its checksum, and was replaced" in netlib("fetch", "-q").err
    assert holds(BAKERY) == text_of("bakery")


def test_a_full_disk_leaves_no_part_of_a_file(netlib, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)
    outcome = netlib("fetch")
    assert (outcome.code, saved()) == (1, [])
    assert f"{BAKERY}: error: cannot write: No space" in outcome.err


def test_an_interrupted_fetch_keeps_whole_files(entries, server):
    def interrupt(handler):
        interrupts.requested = True
        handler.reply(text_of("bakery"))

    interrupts, server.files["/bakery.mps.gz"] = Interrupts(), interrupt
    assert (run(["netlib", "fetch"], interrupts), saved()) == (130, [BAKERY])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fetch", "bakry"], "did you mean bakery"),
        (["fetch", "--from", "nowhere"], "--from 'nowhere' is neither"),
        (["fetch", "--from", ""], "--from '' is neither"),
        (["fetch", "--from", "http://"], "is neither"),
        (["fetch", "--from", "file:///"], "is neither"),
        (["fetch", "--timeout", "nan"], "--timeout must be above 0"),
        (["fetch", "--dir", "bakery.mps"], "is a file"),
        (["run", "--delta", "0.5"], "--delta is not used"),
    ],
)
def test_wrong_usage_does_nothing(netlib, server, words, cause):
    outcome = netlib(*words)
    assert (outcome.code, server.asked, FOLDER.exists()) == (2, [], False)
    assert cause in outcome.err


def test_run_scores_each_model(netlib):
    table = netlib("run", "--dir", ".")
    assert (table.code, table.err) == (0, "")
    assert "2 of 2 passed" in table.out

    outcome = netlib("run", "--dir", ".", "--json", "--jobs", 2)
    assert "2 of 2 passed" in outcome.err
    assert outcome.answer["status"] == "passed"
    found = {model["name"]: model["objective"] for model in outcome.answer["models"]}
    assert found == pytest.approx(OPTIMA)


def test_run_fails_on_a_wrong_value(netlib, entries):
    entries[0] = dataclasses.replace(entries[0], objective=36.001)
    assert "wrong value" in netlib("run", "--dir", ".").out
    outcome = netlib("run", "--dir", ".", "--json", "-q")
    assert (outcome.code, outcome.err) == (1, "")
    assert [outcome.answer[key] for key in ("status", "passed", "total")] == ["failed", 1, 2]
    assert outcome.answer["models"][0]["error"] == pytest.approx(0.001 / 37, rel=0.01)


def test_run_passes_options_to_the_solver(netlib):
    outcome = netlib("run", "dispatch", "--dir", ".", "--max-iter", 1)
    assert outcome.code == 1
    assert "iteration_limit" in outcome.out


def test_run_solves_only_good_files_and_never_downloads(netlib, server):
    assert "no Netlib models here" in netlib("run", "--json").answer["message"]
    netlib("fetch", "bakery")
    partial = netlib("run")
    assert partial.code == 0
    assert "holds only 1 of the 2 models" in partial.err
    assert f"{DISPATCH}: error: no such file" in netlib("run", "dispatch").err

    DISPATCH.write_bytes(text_of("bakery"))
    damaged = netlib("run")
    assert (damaged.code, damaged.out) == (1, "")
    assert f"{DISPATCH}: error: the text does not have" in damaged.err
    assert server.asked == ["/bakery.mps.gz"]


def test_an_interrupted_run_keeps_its_scores(entries, monkeypatch, capfd):
    interrupts, solve, shutdown, ended = (
        Interrupts(),
        ProcessPool.solve,
        ProcessPool.shutdown,
        threading.Event(),
    )

    def interrupt_the_second(pool, job):
        if "dispatch" in job.path:
            interrupts.requested = True
            ended.wait(60)
        return solve(pool, job)

    monkeypatch.setattr(ProcessPool, "solve", interrupt_the_second)
    monkeypatch.setattr(ProcessPool, "shutdown", lambda pool: (shutdown(pool), ended.set()))
    assert run(["netlib", "run", "--dir", "."], interrupts) == 130
    assert "1 of 2 passed" in capfd.readouterr().out


def test_real_models_are_fetched_and_pass(pathfollow, models):
    assert pathfollow("netlib", "fetch", "afiro", "e226", "--from", models / "netlib").code == 0
    assert pathfollow("netlib", "run", "--json").answer["passed"] == 2

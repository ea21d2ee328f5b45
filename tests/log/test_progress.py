"""Long phases in the log."""

import io

from pathfollow_cli.cli.screen import Screen
from pathfollow_cli.events import Iteration, Working
from pathfollow_cli.log import iterations


def test_a_long_phase_is_shown_after_a_silence_and_within_the_table(monkeypatch):
    now, stream = [0], io.TextIOWrapper(io.BytesIO(), "utf-8")
    monkeypatch.setattr(iterations, "perf_counter", lambda: now[0])
    log, row = iterations.Log(Screen(stream)), Iteration(0, 1, 1, 1, 1, 1, 1, 1, 1, list)
    log.hear(row)
    for now[0] in range(1, 6):
        log.hear(Working("factorising", now[0] / 10))
    log.hear(row)
    text = stream.buffer.getvalue().decode()
    shown = [line.split(maxsplit=1)[1] for line in text.splitlines() if "Working" in line]
    assert shown == ["factorising, 20% done", "factorising, 40% done"]
    assert text.count("primal obj") == 1

"""A file of results that a batch resumes from and adds to. No whole line is ever changed."""

from __future__ import annotations

import hashlib
import os
import sys
from typing import Any, NamedTuple

import orjson

from ..answers.answer import SCHEMA
from ..errors import InputError, located
from ..solution import Status
from .inputs import identity
from .results import Settings, spelled

_OPENING = b'{"schema":'
_VERDICTS = {status for status in Status if status.is_verdict}
# The same run would end in the same way. Memory and errors depend on the day, so are tried again.
_REPEATABLE = {Status.ITERATION_LIMIT, Status.TIME_LIMIT, Status.STALLED, Status.DIVERGED}
# A verdict holds whatever these were.
_LIMITS = dict.fromkeys(("time_limit", "max_iter"))


class _Entry(NamedTuple):
    status: str
    sha256: object
    options: dict[str, Any]


class Ledger:
    def __init__(self, path: str) -> None:
        """Creates the file if need be. Raises InputError, changing nothing, if it is no ledger."""
        self.path = path
        self.warnings: list[str] = []
        self._latest: dict[str, _Entry] = {}
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError("--resume needs an ordinary file", path)
        self._file = open(path, "ab", buffering=0)  # noqa: SIM115
        try:
            self._lock()
            self._read()
        except BaseException:
            self.close()
            raise

    def finished(self, path: str, settings: Settings) -> str | None:
        """The status in the model's last line, if solving it again could add nothing."""
        entry = self._latest.get(identity(spelled(path)))
        if entry is None or entry.status not in _VERDICTS | _REPEATABLE:
            return None
        ignored = _LIMITS if entry.status in _VERDICTS else {}
        if entry.options | ignored != settings.chosen() | ignored or not os.path.isfile(path):
            return None
        try:
            with open(path, "rb") as file:
                is_same = hashlib.file_digest(file, "sha256").hexdigest() == entry.sha256
        except OSError:
            return None
        return entry.status if is_same else None

    def add(self, line: bytes) -> None:
        rest = memoryview(line)
        while rest:
            rest = rest[self._file.write(rest) :]

    def close(self) -> None:
        self._file.close()

    def _lock(self) -> None:
        """A line that another batch is writing would look like one that was cut."""
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another batch is writing to this file", self.path) from None
            except OSError:
                pass  # Some network file systems have no locks.

    def _read(self) -> None:
        line, is_whole = b"\n", True
        with open(self.path, "rb") as file:
            for number, line in enumerate(file, 1):
                is_whole = self._note(line, number)
            size = file.tell()
        if not line.endswith(b"\n"):
            # Results that have run together, as with bare CR line ends, are not ours to remove.
            if is_whole or line.count(_OPENING) > 1:
                self.add(b"\n")
            else:
                self._file.truncate(size - len(line))

    def _note(self, line: bytes, number: int) -> bool:
        """Returns False for a line that was cut short."""
        # A power cut can leave zeros where the end of the file should be.
        text = line.removeprefix(b"\xef\xbb\xbf").strip(b" \t\r\n\0")
        if not text:
            return b"\0" not in line
        try:
            record = orjson.loads(text)
        except orjson.JSONDecodeError:
            if _OPENING.startswith(text[: len(_OPENING)]):
                cause = "this line was cut short or damaged, and does not count"
                self.warnings.append(located("warning", cause, self.path, number))
                return False
            record = None
        match record:
            case {"schema": int(schema)} if schema != SCHEMA:
                cause = f"this result has schema {schema}, and only {SCHEMA} is understood"
            case {"schema": int(), "path": str(path), "status": str(status), "options": dict(used)}:
                self._latest[identity(path)] = _Entry(status, record.get("sha256"), used)
                return True
            case _:
                cause = "this is not a result of 'pathfollow batch'"
        raise InputError(cause, self.path, number, remedy="The file is unchanged.")

"""A file of results that a batch resumes from and adds to. No whole line is ever changed.

New lines take the file's own encoding and line end, as PowerShell's > writes UTF-16 and CR LF.
"""

from __future__ import annotations

import codecs
import hashlib
import os
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import orjson

from ..answers.answer import SCHEMA
from ..errors import InputError, located
from ..formats.text.encoding import wide_encoding
from ..solution import Status
from .inputs import identity
from .results import Settings, spelled
from .sheet import Line, line_of

_OPENING = '{"schema":'
_BYTE_ORDER_MARK = "\ufeff"
_VERDICTS = {status for status in Status if status.is_verdict}
# The same run would end in the same way. Memory and errors depend on the day, so are tried again.
_REPEATABLE = {
    Status.ITERATION_LIMIT,
    Status.TIME_LIMIT,
    Status.NODE_LIMIT,
    Status.STALLED,
    Status.DIVERGED,
}
# A verdict holds whatever these were.
_LIMITS = dict.fromkeys(("time_limit", "max_iter", "node_limit"))


class Entry(NamedTuple):
    status: str
    sha256: object
    options: dict[str, Any]
    line: Line


class ResultsFile:
    def __init__(self, path: str) -> None:
        """Creates the file if need be. If it holds other text, raises InputError and leaves it."""
        self.path = path
        self.warnings: list[str] = []
        self._latest: dict[str, Entry] = {}
        self._encoding, self._line_end = "UTF-8", "\n"
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError("--resume needs an ordinary file", path)
        self._file = open(path, "ab", buffering=0)  # noqa: SIM115
        try:
            self._lock()
            self._read()
        except BaseException:
            self.close()
            raise

    def finished(self, path: str, settings: Settings) -> Entry | None:
        """The model's last result, if solving it again could add nothing."""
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
        return entry if is_same else None

    def add(self, line: bytes) -> None:
        """Append a line of UTF-8 that ends in LF."""
        self._write(line.decode().replace("\n", self._line_end))

    def close(self) -> None:
        self._file.close()

    def _write(self, text: str) -> None:
        rest = memoryview(text.encode(self._encoding))
        while rest:
            rest = rest[self._file.write(rest) :]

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
        line, text, is_whole = b"", "", True
        with open(self.path, "rb") as file:
            self._encoding = wide_encoding(file.read(8)) or self._encoding
            file.seek(0)
            for number, line in enumerate(_lines(file, "\n".encode(self._encoding)), 1):
                text = self._decoded(line, number)
                is_whole = self._note(text, number)
                if text.endswith("\n"):
                    self._line_end = "\r\n" if text.endswith("\r\n") else "\n"
            size = file.tell()
        if not text.endswith("\n"):
            self._end_last_line(text, size - len(line), size, is_whole)

    def _end_last_line(self, text: str, start: int, stop: int, is_whole: bool) -> None:
        # Results that have run together, as with bare CR line ends, are not ours to remove.
        if not is_whole and text.count(_OPENING) <= 1:
            mark = _BYTE_ORDER_MARK if text.startswith(_BYTE_ORDER_MARK) else ""
            self._file.truncate(start + len(mark.encode(self._encoding)))
            return
        if part_of_a_character := stop % len("\n".encode(self._encoding)):
            self._file.truncate(stop - part_of_a_character)
        if text.removeprefix(_BYTE_ORDER_MARK):
            self._write("\n" if text.endswith("\r") else self._line_end)

    def _decoded(self, line: bytes, number: int) -> str:
        if self._encoding != "UTF-8":
            # A last character that was cut in two is left out.
            text = codecs.getincrementaldecoder(self._encoding)("replace").decode(line)
        else:
            try:
                text = line.decode()
            except UnicodeDecodeError:  # PowerShell's Set-Content writes the Windows code page.
                text = line.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        # Without its zeros an opening is the same in any encoding; a cut may halve its colon.
        if line.replace(b"\0", b"").count(_OPENING.encode()) > text.count(_OPENING[:-1]):
            cause = f"the file starts in {self._encoding}, but this result is in another encoding"
            raise InputError(cause, self.path, number, remedy="The file is unchanged.")
        return text

    def _note(self, line: str, number: int) -> bool:
        """Returns False for a line that was cut short."""
        # A power cut can leave zeros where the end of the file should be.
        text = line.removeprefix(_BYTE_ORDER_MARK).strip(" \t\r\n\0")
        if not text:
            return "\0" not in line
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
                self._latest[identity(path)] = Entry(
                    status, record.get("sha256"), used, line_of(record)
                )
                return True
            case _:
                cause = "this is not a result of 'pathfollow batch'"
        raise InputError(cause, self.path, number, remedy="The file is unchanged.")


def _lines(file: BinaryIO, newline: bytes) -> Iterator[bytes]:
    """Each line with its end. In UTF-16 and UTF-32, other characters hold the byte of LF too."""
    pieces = []
    for piece in file:
        pieces.append(piece + file.read(-len(piece) % len(newline)))
        if pieces[-1].endswith(newline) and len(pieces[-1]) % len(newline) == 0:
            yield b"".join(pieces)
            pieces.clear()
    if pieces:
        yield b"".join(pieces)

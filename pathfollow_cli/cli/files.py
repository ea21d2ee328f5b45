"""The files that a command writes. They are checked before the work, so that none is wasted."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias

import click

from ..errors import located
from ..formats.suffixes import compressed_for, mismatch
from ..runtime import atomic_file
from .screen import OutputError, Screen, reader_left

STDIN, STDOUT, STDERR = 0, 1, 2

Output: TypeAlias = tuple[str | None, str]
"""The path that a flag was given, if any, and the kind of output that goes there."""


class Destination:
    """A path to write to; "-" is standard output.

    An ordinary file can be replaced whole. A pipe, a device or an open descriptor is a stream, and
    is written where it stands.
    """

    def __init__(self, path: str) -> None:
        """Raises OSError if writing is bound to fail. Changes nothing."""
        self.path = path
        self._status = _status(STDOUT if path == "-" else path)
        self._target = os.path.realpath(path)  # A link stays, and what it points to is replaced.
        shared = (d for d in (STDOUT, STDERR) if same_file(path, d))
        self._descriptor = STDOUT if path == "-" else next(shared, None)
        self._is_file = self._status is None or stat.S_ISREG(self._status.st_mode)
        self._is_stream = (
            not self._is_file or self._descriptor is not None or path.startswith("/dev/fd/")
        )
        if self._descriptor is None:
            self._check()

    @property
    def is_stdout(self) -> bool:
        return self._descriptor == STDOUT

    def overwrites(self, other: Destination | str | int) -> bool:
        """Whether writing here would destroy another destination, a path or a descriptor's file."""
        if not isinstance(other, Destination):
            is_same = same_file(STDOUT if self.path == "-" else self.path, other)
            is_named = isinstance(other, str) and self.path != "-" and _same_path(self.path, other)
            return self._is_file and (is_same or is_named)
        if self._is_stream and other._is_stream:
            return False
        return _same_path(self._target, other._target) or self.overwrites(other.path)

    def open(self) -> BinaryIO:
        """For writing piece by piece."""
        if self._descriptor is not None:  # Sharing its position, so neither writes over the other.
            return open(self._descriptor, "wb", closefd=False)
        return open(self.path, "ab") if self._is_stream else open(self.path, "wb")

    def write(self, content: bytes) -> None:
        """An ordinary file ends up with all the new content or all the old."""
        content = compressed_for(self.path, content)
        with self.reporting_failure():
            if self._is_stream:
                with self.open() as stream:
                    stream.write(content)
            else:
                atomic_file.replace(self._target, content)

    def warn(self, cause: str) -> None:
        stderr = Screen.stderr()
        name = "<stdout>" if self.path == "-" else stderr.printable(self.path)
        stderr.alert(located("warning", cause, name))

    @contextmanager
    def reporting_failure(self) -> Iterator[None]:
        """Turns a failure to write into an OutputError. A reader that has left is no failure."""
        try:
            yield
        except OSError as error:
            if not (self._is_stream and reader_left(error)):
                raise OutputError(self.path, error) from None

    def _check(self) -> None:
        if os.path.isdir(self._target) or not os.path.basename(self.path):
            raise OSError(errno.EISDIR, "it names a directory, not a file")
        if self._status and not os.access(self.path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not self._is_stream:
            if not os.path.isdir(folder := os.path.dirname(self._target)):
                raise OSError(errno.ENOENT, f"there is no directory {folder}")
            # Only trying shows whether the directory takes a new file.
            with atomic_file.draft_beside(self._target):
                pass


def input_file(source: str) -> str | int:
    """The path, or for "-" the descriptor, which a shell may have opened on a file."""
    return STDIN if source == "-" else source


def destinations(source: str, outputs: Mapping[str, Output]) -> list[Destination | None]:
    """The destination of each flag that has a path. A bad one is a usage error."""
    taken: dict[str, Destination | str | int] = {"the model": input_file(source)}
    found: list[Destination | None] = []
    for flag, (path, kind) in outputs.items():
        if path is None:
            found.append(None)
            continue
        try:
            destination = Destination(path)
        except OSError as error:
            raise click.UsageError(f"{flag} cannot write to '{path}': {error.strerror}") from None
        for owner, other in taken.items():
            if destination.overwrites(other):
                raise click.UsageError(f"{flag} would overwrite {owner}, '{path}'")
        if cause := mismatch(path, kind):
            raise click.UsageError(f"{flag} {cause}")
        taken[f"the file of {flag}"] = destination
        found.append(destination)
    return found


def stdout_is_stderr() -> bool:
    return same_file(STDOUT, STDERR)


def same_file(one: str | int, other: str | int) -> bool:
    """Whether two paths or descriptors are known to lead to one file that exists."""
    try:
        status, others = os.stat(one), os.stat(other)
    except OSError:
        return False
    if status.st_ino:
        return os.path.samestat(status, others)
    # Windows numbers no pipe or device, nor the files of some drives, so all would seem the same.
    return isinstance(one, str) and isinstance(other, str) and _same_path(one, other)


def _same_path(one: str, other: str) -> bool:
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _status(file: str | int) -> os.stat_result | None:
    try:
        return os.stat(file)
    except FileNotFoundError:
        return None


def save_answer(file: Destination, document: bytes) -> None:
    """If the file cannot be written after all, the answer is not lost: it goes to stdout."""
    try:
        file.write(document)
    except OutputError as error:
        with suppress(OutputError):
            Screen.stdout().write_bytes(document)
            error.args = (f"{error}\n  The answer went to standard output instead.",)
        raise


def write_each(*writes: Callable[[], object]) -> None:
    """Makes every call, and only then raises one OutputError for all that failed."""
    failures = []
    for write in writes:
        try:
            write()
        except OutputError as error:
            failures.append(error)
    if failures:
        failures[0].args = ("\n".join(map(str, failures)),)
        raise failures[0]

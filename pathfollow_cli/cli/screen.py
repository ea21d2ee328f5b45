"""Standard output and standard error, as places to show lines of text.

Views say what to show. Whether it is styled, which characters it may use and what happens when
the reader goes away is settled here.
"""

from __future__ import annotations

import errno
import locale
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from ..errors import located
from ..log.page import Line, Page
from ..runtime.forks import cached_property

if TYPE_CHECKING:
    from rich.console import Console

DEFAULT_WIDTH = 80

_SEVERITY = re.compile(r"(?:^|(?<=: ))(error|warning)(?=: )")
_SEVERITY_STYLES = {"error": "bold red", "warning": "bold yellow"}


class OutputError(Exception):
    """A result could not be written."""

    def __init__(self, path: str, error: OSError) -> None:
        super().__init__(located("error", f"cannot write: {error.strerror or error}", path))


class Screen(Page):
    """One stream, which is styled and wrapped if it is a terminal."""

    def __init__(self, stream: TextIO | None, *, essential: bool = False) -> None:
        """A failure to write to an essential stream raises OutputError, unless a pipe closed."""
        self._stream, self._essential = stream, essential
        self.is_terminal = stream is not None and _columns(stream) is not None
        encoding = stream.encoding if stream else "ascii"
        if self.is_terminal and sys.flags.utf8_mode and os.name == "posix":
            # Python writes UTF-8 even in the C locale, where the terminal may not read it.
            encoding = locale.getencoding()
        super().__init__(self._write, encoding)

    @classmethod
    def stdout(cls) -> Screen:
        return cls(sys.stdout, essential=True)

    @classmethod
    def stderr(cls) -> Screen:
        return cls(sys.stderr)

    @property
    def closed(self) -> bool:
        return self._stream is None

    @property
    def width(self) -> int:
        if self._stream is None or not self.is_terminal:
            return super().width
        return _columns(self._stream) or DEFAULT_WIDTH

    @property
    def can_redraw(self) -> bool:
        return self._console is not None

    def redraw(self, line: Line) -> None:
        """Replaces the line that the cursor is on, where that is possible."""
        if self.can_redraw:
            self._write(f"\r\x1b[K{self._render(line)}")

    def alert(self, message: str) -> None:
        """Shows a warning or an error, which may have several lines."""
        first, *rest = message.expandtabs().split("\n")
        parts = _SEVERITY.split(first, maxsplit=1)
        lines: list[Line] = [[(part, _SEVERITY_STYLES.get(part, "")) for part in parts]]
        if self._console:
            self._write("\r")  # Over the ^C that a terminal echoes.
        self.show(lines + [[(line, "")] for line in rest])

    def write_bytes(self, content: bytes) -> None:
        if stream := self._stream:
            with self._guarded(stream):
                # An unbuffered stream may take only a part at a time.
                rest = memoryview(content)
                while rest:
                    rest = rest[stream.buffer.write(rest) :]

    def _write(self, text: str) -> None:
        if stream := self._stream:
            with self._guarded(stream):
                stream.write(text)

    @contextmanager
    def _guarded(self, stream: TextIO) -> Iterator[None]:
        try:
            yield
            stream.flush()
        except OSError as error:
            self._stream = None
            discard(stream)
            if self._essential and not reader_left(error):
                raise OutputError(stream.name, error) from None

    def _render(self, line: Line) -> str:
        if self._console is None:
            return super()._render(line)
        from rich.text import Text

        spans = [(self.printable(text), style) for text, style in line]
        with self._console.capture() as capture:
            self._console.print(Text.assemble(*spans), end="", soft_wrap=True)
        return capture.get()

    @cached_property
    def _console(self) -> Console | None:
        """None where lines are plain, which also saves importing rich."""
        if not self.is_terminal or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
            return None
        from rich.console import Console

        console = Console(file=self._stream)
        return None if console.legacy_windows else console  # It would show escapes as text.


def _columns(stream: TextIO) -> int | None:
    """None for what is no terminal. Windows's NUL claims to be one, but has no size."""
    try:
        return os.get_terminal_size(stream.fileno()).columns if stream.isatty() else None
    except (OSError, ValueError):
        return None


def reader_left(error: OSError) -> bool:
    """Whether a write to a stream failed as its pipe is closed, which on Windows is EINVAL."""
    on_windows = sys.platform == "win32"
    return isinstance(error, BrokenPipeError) or (on_windows and error.errno == errno.EINVAL)


def discard(stream: TextIO) -> None:
    """Gives up on a stream that failed, or Python would flush it on exit and complain again."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def cells(text: str) -> int:
    """The width of printable text on a terminal."""
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    marks = sum(unicodedata.category(c) in ("Mn", "Me") for c in text)
    return len(text) + wide - marks

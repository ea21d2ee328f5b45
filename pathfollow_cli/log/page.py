"""Lines of text for a stream: which characters they may use, and how fields are laid out."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

Span: TypeAlias = tuple[str, str]
"""Text, and the rich style to show it in."""
Line: TypeAlias = Sequence[Span]

LABEL_WIDTH = 11
# A stream that cannot encode all of these gets ASCII in place of each.
SYMBOLS = "‖₁ρσγμθ─━…"


class Page:
    """Hands plain lines to `write`. Text is never markup, and control characters are escaped."""

    def __init__(self, write: Callable[[str], object], encoding: str = "utf-8") -> None:
        self._hand_over, self._encoding = write, encoding
        self._has_symbols = self.printable(SYMBOLS) == SYMBOLS

    @property
    def width(self) -> int:
        """A file or a pipe has no edge, so nothing sent there is wrapped or shortened."""
        return sys.maxsize

    def symbol(self, text: str, fallback: str) -> str:
        return text if self._has_symbols else fallback

    def printable(self, text: str) -> str:
        """The text as it will appear."""
        if not text.isprintable():
            text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
        return text.encode(self._encoding, "backslashreplace").decode(self._encoding)

    def rule(self, width: int) -> Line:
        return [(self.symbol("─", "-") * min(width, self.width), "dim")]

    def field(self, label: str, text: str, style: str = "") -> Iterator[Line]:
        """A label and its text, which wraps to stay clear of the labels."""
        room = max(self.width - LABEL_WIDTH, LABEL_WIDTH)
        for part in textwrap.wrap(self.printable(text), room, break_on_hyphens=False):
            yield [(label.ljust(LABEL_WIDTH), "dim"), (part, style)]
            label = ""

    def show(self, lines: Iterable[Line]) -> None:
        self._hand_over("".join(self._render(line) + "\n" for line in lines))

    def _render(self, line: Line) -> str:
        return "".join(self.printable(text) for text, _ in line)

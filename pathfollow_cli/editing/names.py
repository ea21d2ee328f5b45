"""The names of rows or columns that come and go. They cost nothing until they are asked for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any

from ..arrays import Mask
from ..model import NumberedNames


class Names:
    """One that was given no name is held as its number, which is above all that there have been."""

    def __init__(self, names: Sequence[str], prefix: str) -> None:
        is_default = isinstance(names, NumberedNames) and names == NumberedNames(prefix, len(names))
        self._entries: list[str | int] = list(range(1, len(names) + 1) if is_default else names)
        """Earlier results of `current` share it, so it may grow but must not change otherwise."""
        self._prefix, self._serial = prefix, len(names)
        self._unread: list[Any] = [] if is_default else self._entries.copy()
        """Names that may look like default ones, and that the serial number has yet to pass."""
        self._positions: dict[str, int] | None = None

    def current(self) -> Sequence[str]:
        """Later changes leave it as it is."""
        return _Spelt(self._entries, self._prefix)

    @property
    def positions(self) -> dict[str, int]:
        """A name that a model has twice stands for no position, and has -1."""
        if self._positions is None:
            self._positions = {}
            for k, name in enumerate(self.current()):
                self._positions[name] = -1 if name in self._positions else k
        return self._positions

    def checked(self, names: str | Iterable[str] | None, count: int) -> list[str] | None:
        """The names for this many new ones, or ValueError."""
        if names is None:
            return None
        new = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
        if len(new) != count:
            raise ValueError(f"names must have {count} entries, but has {len(new)}")
        seen = set()
        for name in new:
            if not isinstance(name, str):
                raise ValueError(f"a name must be a string, not {name!r}")
            if name in self.positions or name in seen:
                raise ValueError(f"the name {name!r} is already taken")
            seen.add(name)
        return [str(name) for name in new]

    def append(self, names: list[str] | None, count: int) -> None:
        for name in (*self._unread, *(names or ())):
            if match := re.fullmatch(rf"{self._prefix}([0-9]{{1,18}})", str(name)):
                self._serial = max(self._serial, int(match[1]))
        first, self._unread = len(self._entries), []
        self._entries.extend(names or range(self._serial + 1, self._serial + count + 1))
        self._serial += count
        if self._positions is not None:
            new = _Spelt(self._entries[first:], self._prefix)
            self._positions.update(zip(new, range(first, first + count), strict=True))

    def keep(self, is_kept: Mask) -> None:
        self._entries, self._positions = list(compress(self._entries, is_kept.tolist())), None


class _Spelt(Sequence[str]):
    """The entries that there were when it was made, as strings."""

    def __init__(self, entries: list[str | int], prefix: str) -> None:
        self._entries, self._count, self._prefix = entries, len(entries), prefix
        self._names: list[str] | None = None

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self._listed()[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._listed() == list(other)

    def __hash__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return repr(self._listed())

    def __reduce__(self) -> tuple[type[list[str]], tuple[list[str]]]:
        return list, (self._listed(),)

    def _listed(self) -> list[str]:
        if self._names is None:
            entries, prefix = self._entries[: self._count], self._prefix
            self._names = [f"{prefix}{each}" if isinstance(each, int) else each for each in entries]
        return self._names

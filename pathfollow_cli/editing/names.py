"""The names of rows or columns that come and go. They cost nothing until they are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any

from ..arrays import Mask
from ..model import NumberedNames


class Names:
    """One that was given no name is held as a number, which counts all that there have been."""

    def __init__(self, names: Sequence[str], prefix: str) -> None:
        self._prefix, self._serial = prefix, len(names)
        self._first: Sequence[str] | None = names
        """Stands for the entries until there is a change."""
        self._entries: list[str | int] = []
        """Earlier results of `current` share it, so it may grow but must not change otherwise."""
        self._positions: dict[str, int] | None = None

    def current(self) -> Sequence[str]:
        """Later changes leave it as it is."""
        return _Spelt(self._entries, self._prefix) if self._first is None else self._first

    @property
    def positions(self) -> dict[str, int]:
        """A name that a model has twice stands for no position, and has -1."""
        if self._positions is None:
            names = list(self.current())
            self._first, self._entries, self._positions = None, [*names], {}
            for k, name in enumerate(names):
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
        entries, numbers = self._listed(), range(self._serial + 1, self._serial + count + 1)
        self._serial += count
        if self._positions is None:
            entries.extend(names or numbers)
            return
        for name in names or (_unused(f"{self._prefix}{k}", self.positions) for k in numbers):
            self._positions[name] = len(entries)
            entries.append(name)

    def keep(self, is_kept: Mask) -> None:
        self._entries, self._positions = list(compress(self._listed(), is_kept.tolist())), None

    def _listed(self) -> list[str | int]:
        if self._first is not None:
            is_default = self._first == NumberedNames(self._prefix, self._serial)
            self._entries = list(range(1, self._serial + 1) if is_default else self._first)
            self._first = None
        return self._entries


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
            entries = self._entries[: self._count]
            taken = {name for name in entries if isinstance(name, str)}
            self._names = [
                name if isinstance(name, str) else _unused(f"{self._prefix}{name}", taken)
                for name in entries
            ]
        return self._names


def _unused(name: str, taken: set[str] | dict[str, int]) -> str:
    while name in taken:
        name += "_"
    return name

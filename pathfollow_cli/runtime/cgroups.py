"""The limits that Linux's control groups, of version 1 or 2, put on this process.

A group is a folder, and the limits of every group above it apply too.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def memory_limit(process: Path) -> float:
    """In bytes, or infinity. `process` is the process's folder in /proc."""
    return _least(
        process,
        "memory",
        lambda group: int((group / "memory.max").read_bytes()),
        lambda group: int((group / "memory.limit_in_bytes").read_bytes()),
    )


def cpu_limit(process: Path) -> float:
    """In cores, perhaps a fraction, or infinity."""

    def share(quota: bytes, period: bytes) -> float:
        return int(quota) / int(period)

    return _least(
        process,
        "cpu",
        lambda group: share(*(group / "cpu.max").read_bytes().partition(b" ")[::2]),
        lambda group: share(
            *((group / f"cpu.cfs_{n}_us").read_bytes() for n in ("quota", "period"))
        ),
    )


def _least(process: Path, controller: str, *readers: Callable[[Path], float]) -> float:
    """No limit is written as "max" or -1, or has no file."""
    limits = [math.inf]
    with suppress(OSError, ValueError):
        for group in _groups(process, controller):
            for read in readers:
                with suppress(OSError, ValueError, ZeroDivisionError):
                    limits.append(read(group))
    return min(limit for limit in limits if limit > 0)


def _groups(process: Path, controller: str) -> Iterator[Path]:
    """The process's own groups, and those above them as far as they are mounted."""
    own: dict[str, PurePosixPath] = {}  # by the type of file system
    for line in _lines(process / "cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _lines(process / "mountinfo"):
        place, _, system = line.partition(" - ")
        kind, *_, options = system.split(" ")
        if kind not in own or (kind == "cgroup" and controller not in options.split(",")):
            continue
        # A container may be shown only the part of the tree from `root` down.
        root, mount = map(_unescaped, place.split(" ")[3:5])
        if own[kind].is_relative_to(root) and ".." not in own[kind].parts:
            below = own[kind].relative_to(root)
            yield from (Path(mount, group) for group in (below, *below.parents))


def _lines(file: Path) -> list[str]:
    return file.read_text("utf-8", "surrogateescape").splitlines()


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)), path)

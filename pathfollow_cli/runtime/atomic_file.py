"""Replaces a file so that it holds all of the new content or all of the old."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """An ordinary file is replaced. A pipe or a device is written where it stands."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as stream:
            stream.write(content)
    else:
        replace(path, content)


def replace(path: str | os.PathLike[str], content: bytes) -> None:
    """Write an ordinary file. One that exists keeps its permissions, and any link to it."""
    target = os.path.realpath(path)
    with draft_beside(target) as draft:
        with open(draft, "wb") as file:
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)


@contextmanager
def draft_beside(target: str) -> Iterator[str]:
    """A new, empty file in the target's directory, which is gone afterwards."""
    draft = os.path.join(os.path.dirname(target), f".pathfollow-{os.urandom(6).hex()}")
    try:
        open(draft, "xb").close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, target) from None
    try:
        yield draft
    finally:
        with suppress(FileNotFoundError):
            try:
                os.unlink(draft)
            except PermissionError:  # Windows removes no file that is read-only.
                os.chmod(draft, stat.S_IWRITE)
                os.unlink(draft)

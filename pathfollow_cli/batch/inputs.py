"""From files and folders to a list of models."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import NoReturn

from ..errors import InputError
from ..formats.text.encoding import wide_encoding

_MODEL_NAME = re.compile(r"[^.].*\.(mps|qps|lp)(\.(gz|bz2|xz))?", re.IGNORECASE | re.DOTALL)


def find_models(sources: Iterable[str]) -> list[str]:
    """Each path once, in the order given. A folder stands for the models in and below it."""
    found: dict[str, str] = {}
    for source in sources:
        paths = sorted(_below(source)) if os.path.isdir(source) else [source]
        if not paths:
            raise InputError("this folder holds no .mps, .qps or .lp file", source)
        for path in paths:
            found.setdefault(identity(path), path)
    return list(found.values())


def identity(path: str) -> str:
    """What the spellings of a path have in common. On Windows, case does not count."""
    return os.path.normcase(os.path.abspath(path))


def listed(text: bytes) -> list[str]:
    """The paths of a list with one on each line."""
    if encoding := wide_encoding(text):
        text = os.fsencode(text.decode(encoding, "replace").removeprefix("\ufeff"))
    if b"\0" in text:
        raise InputError("expected one path on each line, but found a NUL byte", "<stdin>")
    lines = text.removeprefix(b"\xef\xbb\xbf").splitlines()
    try:
        return [os.fsdecode(line) for line in lines if line.strip()]
    except UnicodeDecodeError:  # Only on Windows, where not all bytes make a path.
        raise InputError("the list of paths is not in UTF-8", "<stdin>") from None


def _below(folder: str) -> Iterator[str]:
    def refuse(error: OSError) -> NoReturn:
        raise InputError(f"cannot read: {error.strerror}", error.filename)

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        yield from (os.path.join(parent, name) for name in files if _MODEL_NAME.fullmatch(name))

"""What the end of an output's name asks for. A suffix that has a meaning is honoured or refused."""

from __future__ import annotations

import importlib
import os

from ..runtime import atomic_file

# The module behind each suffix, and its settings. The default levels of gzip and xz take several
# times as long for a tenth less. With no time stamp, one model always gives the same bytes.
_COMPRESSIONS: dict[str, tuple[str, dict[str, int]]] = {
    "gz": ("gzip", {"compresslevel": 6, "mtime": 0}),
    "bz2": ("bz2", {}),
    "xz": ("lzma", {"preset": 1}),
}
# Each kind of output: what it is, its suffixes, and the flag of `solve` that writes it.
_KINDS = {
    "answer": ("JSON", ("json", "jsonl"), "-o"),
    "lines": ("JSON Lines", ("json", "jsonl"), ""),
    "table": ("a CSV table", ("csv",), "--csv"),
    "solution": ("a solution file", ("sol",), "--write-solution"),
    "basis": ("a basis file", ("bas",), "--write-basis"),
    "report": ("plain text", (), ""),
    "picture": ("a picture", ("png", "svg", "pdf"), "--plot"),
    "model": ("a model", ("mps", "lp", "npz"), ""),
}
_NEVER_WRITTEN = ("zip", "zst", "7z", "tar", "tgz", "tsv", "xls", "xlsx", "xml", "html", "nl")


def suffixes(path: str) -> tuple[str, str]:
    """The suffixes of format and of compression, such as ("mps", "gz"); "" if there is none."""
    found = ["", "", *os.path.basename(path).lower().split(".")[1:]]
    format, compression = found[-2:] if found[-1] in _COMPRESSIONS else (found[-1], "")
    return "mps" if format == "qps" else format, compression


def mismatch(path: str, kind: str) -> str:
    """Why a file of this name cannot hold this kind of output, or "" if it can."""
    suffix, (content, own, _) = suffixes(path)[0], _KINDS[kind]
    flags = [flag for _, theirs, flag in _KINDS.values() if suffix in theirs]
    # A basis file is a kind of MPS, and often has that suffix.
    if (
        suffix in own
        or (kind, suffix) == ("basis", "mps")
        or not (flags or suffix in _NEVER_WRITTEN)
    ):
        return ""
    hint = f"; solve writes such a file with {flags[0]}" if any(flags) and kind != "model" else ""
    return f"writes {content}, so '{path}' cannot end in .{suffix}{hint}"


def compressed_for(path: str, content: bytes) -> bytes:
    """Several results of this, one after another, are also a valid file."""
    if not (suffix := suffixes(path)[1]):
        return content
    module, settings = _COMPRESSIONS[suffix]
    packed: bytes = importlib.import_module(module).compress(content, **settings)
    return packed


def write_output(path: str | os.PathLike[str], kind: str, content: bytes) -> None:
    name = os.fsdecode(path)
    if cause := mismatch(name, kind):
        raise ValueError(f"this {cause}")
    atomic_file.write_file(name, compressed_for(name, content))

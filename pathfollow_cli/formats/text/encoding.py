"""Bytes, however an editor saved them, to whole lines of UTF-8 that end in LF."""

from __future__ import annotations

import codecs
import io
import itertools
import json
import re
from collections.abc import Iterator

from .messages import Fault, Problem

# Room for a row of five million terms on one line.
MAX_LINE_BYTES = 128 << 20

_ARCHIVES = {
    rb"PK\x03\x04": "zip",
    rb"\x28\xb5\x2f\xfd": "Zstandard",
    rb"7z\xbc\xaf": "7-Zip",
    rb"\x1f\x9d": "compress (.Z)",
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ": "twice-compressed",
    rb"(?s).{257}ustar[\0 ]": "tar",
}
_DOS_END_OF_FILE = b"\x1a"
# Unicode's default ignorable code points, which have no glyph and no width.
INVISIBLE = re.compile(
    "[\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e"
    "\u2060-\u206f\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufffb\U000e0000-\U000e0fff]"
)
_ODD_SPACE = re.compile("[\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_NAME_OR_ODD_SPACE = re.compile(rf"(\b[^\W\d]\w*(?:\xa0\w+)*)|{_ODD_SPACE.pattern}")


def whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Regroup the pieces into blocks of lines. A fault is raised only once its line is due."""
    line = 1
    unfinished = bytearray()
    for piece in _as_utf8(pieces):
        piece, binary, _ = piece.partition(b"\0")
        cut = piece.rfind(b"\n") + 1
        if len(unfinished) + (piece.find(b"\n") if cut else len(piece)) > MAX_LINE_BYTES:
            raise Fault(Problem.LONG_LINE, line, MAX_LINE_BYTES >> 20)
        if cut:
            block = b"".join((unfinished, memoryview(piece)[:cut]))
            unfinished.clear()
            yield _with_plain_spaces(block)
            line += block.count(b"\n")
        unfinished += piece[cut:]
        if binary:
            raise Fault(Problem.BINARY, line)
    if last := bytes(unfinished).removesuffix(_DOS_END_OF_FILE):
        yield _with_plain_spaces(last + b"\n")


def wide_encoding(head: bytes) -> str | None:
    """The form of UTF-16 or UTF-32 that a file's first bytes show, if any, with its byte order."""
    encoding = json.detect_encoding(head)
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-le" if head.startswith(codecs.BOM_LE) else "-be")
    return None if encoding.startswith("utf-8") else encoding


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """A byte that is not UTF-8 is Windows-1252, or Latin-1 where that has no character for it."""
    if not (isinstance(error, UnicodeDecodeError) and error.encoding == "utf-8"):
        raise error
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("pathfollow.cp1252", _as_windows_1252)


def _as_utf8(pieces: Iterator[bytes]) -> Iterator[bytes]:
    first = next(pieces, b"")
    for magic, kind in _ARCHIVES.items():
        if re.match(magic, first):
            raise Fault(Problem.ARCHIVE, None, kind)
    encoding = json.detect_encoding(first)
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(encoding)("pathfollow.cp1252"), translate=True
    )
    try:
        for piece in itertools.chain([first], pieces, [b""]):
            yield decoder.decode(piece, final=not piece).encode()
    except UnicodeError:
        raise Fault(Problem.BAD_ENCODING, None, encoding.upper()) from None


def _with_plain_spaces(block: bytes) -> bytes:
    """Invisible characters go. Typographic spaces become blanks, but for no-break ones in names."""
    if block.isascii():
        return block
    text = INVISIBLE.sub("", block.decode())
    if _ODD_SPACE.search(text):
        text = _NAME_OR_ODD_SPACE.sub(lambda match: match[1] or " ", text)
    return text.encode()

"""Bytes, however an editor saved them, to whole lines of UTF-8 that end in LF."""

from __future__ import annotations

import codecs
import itertools
import re
from collections.abc import Iterator

from ._text import count_lines
from .messages import Fault, Problem

# Room for a row of five million terms on one line.
MAX_LINE_BYTES = 128 << 20

# A byte-order mark, or else the zeros that pad the first two characters.
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|([^\0]\0\0\0){2}": "UTF-32LE",
    rb"\0\0\xfe\xff|(\0\0\0[^\0]){2}": "UTF-32BE",
    rb"\xff\xfe|([^\0]\0){2}": "UTF-16LE",
    rb"\xfe\xff|(\0[^\0]){2}": "UTF-16BE",
}
_ARCHIVES = {
    rb"PK\x03\x04": "zip",
    rb"\x28\xb5\x2f\xfd": "Zstandard",
    rb"7z\xbc\xaf": "7-Zip",
    rb"\x1f\x9d": "compress (.Z)",
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ": "twice-compressed",
    rb"(?s).{257}ustar[\0 ]": "tar",
}
_DOS_END_OF_FILE = b"\x1a"
# Python's decoder leaves each byte that is not UTF-8 as the code 0xDC00 + byte.
_CODE_PAGE = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
_INVISIBLE = re.compile("[\ufeff\u200b]")
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")
_NAME_OR_ODD_SPACE = re.compile(rf"(\b[^\W\d]\w*(?:\xa0\w+)*)|{_ODD_SPACE.pattern}")


def whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Regroup the pieces into blocks of lines. A fault is raised only once its line is due."""
    line = 1
    unfinished = bytearray()
    for piece in _with_plain_newlines(_narrowed(pieces)):
        piece, binary, _ = piece.partition(b"\0")
        cut = piece.rfind(b"\n") + 1
        if len(unfinished) + (piece.find(b"\n") if cut else len(piece)) > MAX_LINE_BYTES:
            raise Fault(Problem.LONG_LINE, line, MAX_LINE_BYTES >> 20)
        if cut:
            block = b"".join((unfinished, memoryview(piece)[:cut]))
            unfinished.clear()
            yield _as_utf8(block)
            line += count_lines(block)
        unfinished += piece[cut:]
        if binary:
            raise Fault(Problem.BINARY, line)
    if last := bytes(unfinished).removesuffix(_DOS_END_OF_FILE):
        yield _as_utf8(last + b"\n")


def wide_encoding(head: bytes) -> str | None:
    """The form of UTF-16 or UTF-32 that a file's first eight bytes show, if any."""
    return next((name for magic, name in _WIDE_ENCODINGS.items() if re.match(magic, head)), None)


def _narrowed(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The pieces in an encoding that extends ASCII."""
    first = next(pieces, b"")
    for magic, kind in _ARCHIVES.items():
        if re.match(magic, first):
            raise Fault(Problem.ARCHIVE, None, kind)
    pieces = itertools.chain([first], pieces)
    encoding = wide_encoding(first)
    return _transcoded(pieces, encoding) if encoding else pieces


def _transcoded(pieces: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(pieces, encoding):
            yield text.encode()
    except UnicodeError:
        raise Fault(Problem.BAD_ENCODING, None, encoding) from None


def _with_plain_newlines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    after_cr = False
    for piece in pieces:
        rest = piece.removeprefix(b"\n") if after_cr else piece
        after_cr = piece.endswith(b"\r")
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in rest else rest


def _as_utf8(block: bytes) -> bytes:
    """Bytes that are not UTF-8 are Windows-1252, which extends printable Latin-1.

    The choice is made byte by byte, so a name is spelled the same way in every block.
    Typographic spaces become blanks, except for a no-break space inside a name.
    """
    if block.isascii():
        return block
    try:
        text = block.decode()
    except UnicodeDecodeError:
        text = block.decode(errors="surrogateescape").translate(_CODE_PAGE)
    text = _INVISIBLE.sub("", text)
    if _ODD_SPACE.search(text):
        text = _NAME_OR_ODD_SPACE.sub(lambda match: match[1] or " ", text)
    return text.encode()

"""A file or stream as blocks of lines, decompressed on the way and never held whole."""

from __future__ import annotations

import contextlib
import importlib
import io
import os
import re
import tempfile
import zlib
from collections.abc import Iterator
from typing import BinaryIO, Self

from .encoding import whole_lines
from .messages import Fault, Problem, printable

# A block is still in the processor's cache when the scanner reaches it.
BLOCK_BYTES = 1 << 18
# Some 250 million nonzeros, far more than a factorisation could hold in memory.
MAX_TEXT_BYTES = 8 << 30
# Models compress 5 to 100 times. Past this ratio and this size, a file is only filler.
MAX_EXPANSION = 500
ANY_EXPANSION_BYTES = 64 << 20
# What a pipe has delivered is kept for a second pass: in memory up to here, then on disk.
SPOOL_BYTES = 32 << 20

# The first bytes of each compressed form, with its name and the module that reads it.
_COMPRESSIONS = {
    rb"\x1f\x8b": ("gzip", "gzip"),
    rb"BZh[1-9]": ("bzip2", "bz2"),
    rb"\xfd7zXZ\0": ("xz", "lzma"),
}
_SUFFIXES = re.compile(r"(?<=.)(\.(mps|qps|lp|nl|txt))?(\.(gz|bz2|xz))?$", re.IGNORECASE)


class Source:
    """The text of a model, which can be read any number of times, by one reader at a time."""

    def __init__(self, origin: str | os.PathLike[str] | BinaryIO) -> None:
        if isinstance(origin, io.TextIOBase):
            raise TypeError("a model is read from a path or a binary stream, not a text stream")
        self._origin = origin
        name = origin if isinstance(origin, str | os.PathLike) else getattr(origin, "name", None)
        self.path = (
            printable(os.fsdecode(name)) if isinstance(name, str | os.PathLike) else "<stdin>"
        )
        """What messages call the file."""
        self.stem = _SUFFIXES.sub("", os.path.basename(self.path)).strip("<>")
        self._closing = contextlib.ExitStack()
        self._stream: BinaryIO | None = None
        self._compression = ""
        self._pieces: Iterator[bytes] = iter(())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def blocks(self) -> Iterator[bytes]:
        """UTF-8 text from the start. Each block ends in a newline, and holds no CR or NUL."""
        self._pieces = self._read()
        return whole_lines(self._pieces)

    def head(self) -> bytes:
        """The first bytes, whatever their encoding."""
        return next(self._read(), b"")

    def whole_if(self, magic: tuple[bytes, ...]) -> bytes | None:
        """All the bytes, if they start with one of these. A failure is left for `blocks`."""
        with contextlib.suppress(Fault):
            pieces = self._read()
            if (first := next(pieces, b"")).startswith(magic):
                return b"".join([first, *pieces])
        return None

    def line(self, number: int | None) -> str:
        """The text of a line, counting from 1, or "" if it cannot be had."""
        if number is not None:
            with contextlib.suppress(Fault):
                for block in self.blocks():
                    if number <= (count := block.count(b"\n")):
                        return block.split(b"\n", number)[number - 1].decode()
                    number -= count
        return ""

    def check_integrity(self) -> None:
        """Read compressed data to its end, where the checksum is."""
        if self._compression:
            for _ in self._pieces:
                pass

    def _read(self) -> Iterator[bytes]:
        try:
            raw = self._rewound()
            stream = self._decompressed(raw)
            size = 0
            while piece := stream.read(BLOCK_BYTES):
                size += len(piece)
                if size > MAX_TEXT_BYTES:
                    raise Fault(Problem.TOO_LARGE, None, MAX_TEXT_BYTES >> 30)
                if size > max(ANY_EXPANSION_BYTES, MAX_EXPANSION * raw.tell()):
                    raise Fault(Problem.TOO_COMPRESSED, None, MAX_EXPANSION)
                yield piece
        except EOFError:
            raise Fault(Problem.CUT_SHORT, None, self._compression or "compressed") from None
        except Exception as error:
            # Only the system sets errno; lzma, which is loaded on demand, has its own error.
            if isinstance(error, OSError) and (error.errno or not self._compression):
                raise self._refusal(error) from None
            if isinstance(error, OSError | zlib.error) or type(error).__name__ == "LZMAError":
                raise Fault(Problem.CORRUPT, None, self._compression or "compressed") from None
            raise

    def _rewound(self) -> BinaryIO:
        if self._stream is None:
            stream = self._origin
            if isinstance(stream, str | os.PathLike):
                stream = self._closing.enter_context(open(stream, "rb"))  # noqa: SIM115
            if not (isinstance(stream, io.BufferedReader | io.BytesIO) and _at_start(stream)):
                stream = self._closing.enter_context(io.BufferedReader(_Replay(stream)))
            self._stream = stream
        self._stream.seek(0)
        return self._stream

    def _decompressed(self, raw: BinaryIO) -> BinaryIO:
        head = raw.read(8)
        raw.seek(0)
        for magic, (name, module) in _COMPRESSIONS.items():
            if re.match(magic, head):
                self._compression = name
                try:
                    stream: BinaryIO = importlib.import_module(module).open(raw)
                except ImportError:
                    cause = f"this Python was built without {module}"
                    raise Fault(Problem.UNREADABLE, None, cause) from None
                return self._closing.enter_context(stream)
        return raw

    def _refusal(self, error: OSError) -> Fault:
        if isinstance(self._origin, str | os.PathLike):
            if os.path.isdir(self._origin):
                return Fault(Problem.DIRECTORY)
            if isinstance(error, FileNotFoundError):
                folder, name = os.path.split(os.fsdecode(self._origin))
                with contextlib.suppress(OSError):
                    return Fault(Problem.MISSING, None, name, among=os.listdir(folder or "."))
                return Fault(Problem.MISSING)
        return Fault(Problem.UNREADABLE, None, (error.strerror or str(error)).lower())


def _at_start(stream: BinaryIO) -> bool:
    return stream.seekable() and stream.tell() == 0


class _Replay(io.RawIOBase):
    """Lets a pipe be rewound, by keeping a copy of as much as has been read."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe: BinaryIO | None = pipe
        self._copy = tempfile.SpooledTemporaryFile(SPOOL_BYTES)  # noqa: SIM115

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._copy.read(len(buffer))
        if not data and self._pipe is not None:
            data = self._pipe.read(len(buffer))
            self._copy.write(data)
            if not data:
                self._pipe = None  # A terminal would wait for a second end of input.
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._copy.seek(offset, whence)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        self._copy.close()
        super().close()

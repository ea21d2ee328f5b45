"""What is asked of a model, and the line that answers it. docs/batch.md gives the format."""

from __future__ import annotations

import hashlib
import os
import stat
from dataclasses import dataclass, field, replace
from typing import Any

import orjson

from ..answers import answer
from ..errors import InputError, located
from ..options import Options
from ..runtime.forks import cached_property

ERROR = "error"
"""The status of a model that could not be read, or whose worker failed."""


@dataclass(frozen=True)
class Settings:
    """How every model of a batch is read and solved."""

    options: Options = field(default_factory=Options)
    format: str | None = None
    reader: str | None = None
    relax: bool = False
    maximize: bool | None = None

    def sharing(self, threads: int) -> Settings:
        """With this many threads for a model, unless the user chose."""
        return replace(self, options=replace(self.options, threads=self.options.threads or threads))

    def chosen(self) -> dict[str, Any]:
        """What differs from the defaults, as it reads back from JSON. Threads change no verdict."""
        given, usual = (vars(each) | vars(each.options) for each in (self, Settings()))
        names = (name for name in given if name not in ("options", "threads"))
        changed = {name: given[name] for name in names if given[name] != usual[name]}
        return dict(orjson.loads(orjson.dumps(changed)))


@dataclass(frozen=True)
class Result:
    path: str
    line: bytes

    @cached_property
    def answer(self) -> dict[str, Any]:
        return dict(orjson.loads(self.line))


@dataclass(frozen=True)
class Job:
    """One model. It carries the file's bytes, so a worker needs no disk."""

    path: str
    settings: Settings
    content: bytes = field(default=b"", repr=False)
    sha256: str | None = None

    def answered(self, document: bytes) -> Result:
        """The result whose line is this answer, with the job's own keys added."""
        about = {
            "path": spelled(self.path),
            "sha256": self.sha256,
            "options": self.settings.chosen(),
        }
        return Result(self.path, answer.extended(document, about))

    def failed(self, cause: str) -> Result:
        return self.answered(answer.encode_error(located("error", cause, self.path)))

    def refused(self, error: InputError) -> Result:
        return self.answered(answer.encode_error(str(error), error.line))


def load(path: str, settings: Settings) -> Job | Result:
    """The job for a file, or the result that says why there can be none."""
    try:
        # Opening a pipe could wait for ever, and a device may have no end.
        if stat.S_ISREG(os.stat(path).st_mode):
            with open(path, "rb") as file:
                content = file.read()
            return Job(path, settings, content, hashlib.sha256(content).hexdigest())
        cause = "it is not an ordinary file"
    except OSError as error:
        cause = error.strerror or str(error)
    except MemoryError:
        cause = "it does not fit in memory"
    return Job(path, settings).failed(f"cannot read: {cause}")


def spelled(path: str) -> str:
    """A path as a line holds it: a byte that is not UTF-8 becomes an escape."""
    return path.encode(errors="backslashreplace").decode()

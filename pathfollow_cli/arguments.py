"""The checks on a caller's arguments that `api` and `solver` share."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TextIO, TypeAlias

import numpy as np

from .events import Event, Iteration, Listener, Progress, Transient
from .model import Model
from .validation.matrices import private_copy

Callback: TypeAlias = Callable[[Any], object]
"""Is given each `Iteration` or, for an integer model, each `Progress`."""
Log: TypeAlias = bool | TextIO | list[TextIO]


def require(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be of type {kind.__name__}, not {type(value).__name__}")


def checked(model: Model) -> Model:
    """A model shares arrays with its maker, who may have written to them, or may do so during the
    solve. This copy shares none.
    """
    require("model", model, Model)
    copy = replace(model)
    Q = None if copy.Q is None else private_copy(copy.Q)
    vars(copy).update(c=copy.c.copy(), A=private_copy(copy.A), Q=Q)
    for key in ("row_names", "column_names"):
        if isinstance(names := getattr(copy, key), list | np.ndarray):
            vars(copy)[key] = names.copy()
    return copy


def streams_for(log: Log) -> list[TextIO]:
    if isinstance(log, list):
        return [stream for each in log for stream in streams_for(each)]
    if log is True:
        return [sys.stderr] if sys.stderr else []
    if log and not hasattr(log, "write"):
        raise TypeError(f"log must be True, False or a text stream, not {type(log).__name__}")
    return [log] if log else []


def listener_for(callback: Callback | None, *, is_search: bool = False) -> Listener | None:
    if callback is None:
        return None
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {type(callback).__name__}")
    callers_errors = np.geterr()

    def listen(event: Event) -> bool:
        if not isinstance(event, Progress if is_search else Iteration):
            return False
        if isinstance(event, Iteration):
            event = replace(event, iterate=Transient(event.iterate))
        with np.errstate(**callers_errors):
            answer = callback(event)
        # A lambda may return anything by accident, such as the count from a file's `write`.
        return answer is True or answer is np.True_

    return listen

"""Noticing that a run has stalled."""

import math


class Progress:
    """Watches some measures that should fall, one set for each iteration.

    A run has stalled after `patience` iterations in which none fell to `share` of its least.
    """

    def __init__(self, count: int, patience: int, share: float) -> None:
        self._patience, self._share = patience, share
        self._marks, self._idle = [math.inf] * count, 0

    def has_stalled(self, *measures: float) -> bool:
        self._idle += 1
        for k, measure in enumerate(measures):
            if measure < self._marks[k]:
                self._marks[k], self._idle = self._share * measure, 0
        return self._idle >= self._patience

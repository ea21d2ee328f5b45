"""The path-following loop of Figure 18.1. A method is a form, a step rule and a stopping rule."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..events import Iteration
from ..linalg.cholesky.factor import FactorizationError
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..solution import Status
from .point import Form, Point, State, Step, StepRule

StoppingRule = Callable[[State], Status | None]


def follow(
    form: Form, point: Point, rule: StepRule, stopping_rule: StoppingRule, monitor: Monitor
) -> Status:
    """Step from the point until the stopping rule or a limit ends the run."""
    while True:
        state = form.evaluate(point)
        try:
            if status := stopping_rule(state) or monitor.limit_reached():
                break
            step = rule(state, form.linearize(state))
        except LimitReached as stop:
            status = stop.status
            break
        except FactorizationError:
            status = Status.STALLED
            break
        _record(monitor, form, state, step)
        monitor.iterations += 1
        point = step.point
    _record(monitor, form, state, None)
    return status


def _record(monitor: Monitor, form: Form, state: State, step: Step | None) -> None:
    if monitor.has_listener:
        measures = form.measure(state)
        mu = theta = theta_dual = None
        if step is not None:
            _, mu, theta, theta_dual = step
            mu *= measures.gamma / state.gamma if state.gamma else 1  # in the same units
        iterate = partial(form.iterate, state.point)
        monitor.tell(Iteration(monitor.iterations, *measures, mu, theta, theta_dual, iterate))

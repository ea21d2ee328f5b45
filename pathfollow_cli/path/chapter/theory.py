"""The chapter's convergence analysis (section 5), checked on the iterates as they are made."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ...arrays import largest
from ...events import StepChecked
from ...runtime.monitor import Monitor
from ...solution import TheoryCheck
from ..point import Newton, Point, State, Step
from .arcs import Arc, ArcRule, ShortStep
from .form import ChapterForm

# A direction is computed, not exact: an equation may miss by this share of the quantity that it
# is about, and by this share of the terms that cancel in computing that quantity.
SOLVE_ERROR, ROUNDING = 1e-6, 1e-12

Claim: TypeAlias = tuple[str, float, float]
"""A name, and two numbers of which the first should not exceed the second."""


class _Errors(NamedTuple):
    """How far a step may miss what is predicted for ρ, σ and γ."""

    rho: float
    sigma: float
    gamma: float


class CheckedRule:
    """Takes a rule's steps, and compares each with what the analysis says of it."""

    def __init__(self, rule: ArcRule, form: ChapterForm, start: Point, monitor: Monitor) -> None:
        self._rule, self._form, self._monitor = rule, form, monitor
        self._magnitudes = abs(form.problem.A)
        self._latest = form.evaluate(start)
        self._first = form.measure(self._latest)
        self._checks: dict[str, TheoryCheck] = {}
        # Of the steps so far: Theorem 18.1's k, t and M, and the errors that they may have left.
        self._steps, self._t, self._big_m = 0, 1.0, 0.0
        self._drift = _Errors(0.0, 0.0, 0.0)

    def __call__(self, state: State, newton: Newton) -> Step:
        arc = self._rule.arc(state, newton)
        step = arc.step_from(state.point)
        self._latest = after = self._form.evaluate(step.point)
        errors = _Errors(*map(max, self._errors(state), self._errors(after)))
        claims = list(self._identities(state, after, arc, errors))
        if isinstance(self._rule, ShortStep):
            claims += self._bounds(state, after, arc.theta, errors)
        outcomes = [self._note(*claim) for claim in claims]
        self._monitor.tell(StepChecked(all(outcomes)))
        return step

    def conclude(self) -> tuple[TheoryCheck, ...]:
        """Every check, with section 5.3's bound on the duality gap at the last point."""
        problem, at = self._form.problem, self._form.iterate(self._latest.point)
        *_, rho, sigma, gamma = self._form.measure(self._latest)
        bound = gamma + sigma * largest(at.x) + rho * largest(at.y)
        terms = abs(problem.b) @ at.y + abs(problem.c) @ at.x + at.y @ (self._magnitudes @ at.x)
        gap = abs(float(problem.b @ at.y - problem.c @ at.x))
        self._note("gap_bound", gap, bound + ROUNDING * (bound + terms))
        return tuple(self._checks.values())

    def _identities(self, old: State, new: State, arc: Arc, errors: _Errors) -> Iterator[Claim]:
        """(18.8), (18.9) and, for an arc of degree K whose last term is Δ,

            new γ = (1 - (1 - δ) θ) γ + θ^(K+1) (Δy'ρ - σ'Δx).

        The chapter has K = 1. The products of two later terms vanish, as neither has residuals.
        """
        theta, last = arc.theta, self._form.iterate(arc.terms[-1])
        yield "rho_step", np.abs(new.primal - (1 - theta) * old.primal).sum(), errors.rho
        yield "sigma_step", np.abs(new.dual - (1 - theta) * old.dual).sum(), errors.sigma
        remainder = theta ** (len(arc.terms) + 1) * (last.y @ old.primal - old.dual @ last.x)
        predicted = (1 - (1 - self._rule.delta) * theta) * old.gamma + remainder
        yield "gamma_step", abs(new.gamma - float(predicted)), errors.gamma

    def _bounds(self, old: State, new: State, theta: float, errors: _Errors) -> Iterator[Claim]:
        """(18.10) and Theorem 18.1, with the largest t and the least M that the steps allow."""
        at, delta, first = self._form.iterate(old.point), self._rule.delta, self._first
        k = self._steps = self._steps + 1
        t = self._t = min(self._t, theta)
        big_m = self._big_m = max(self._big_m, largest(at.x), largest(at.y))
        drift = self._drift = _Errors(*np.add(self._drift, errors))
        before, after = self._form.measure(old), self._form.measure(new)

        bound = (1 - (1 - delta) * theta) * before.gamma + big_m * (before.rho + before.sigma)
        yield "gamma_bound", after.gamma, bound + errors.gamma
        yield "rho_theorem", after.rho, (1 - t) ** k * first.rho + drift.rho
        yield "sigma_theorem", after.sigma, (1 - t) ** k * first.sigma + drift.sigma
        m_bar = first.gamma + np.divide(big_m * (first.rho + first.sigma), delta * t)
        yield "gamma_theorem", after.gamma, (1 - t * (1 - delta)) ** k * m_bar + drift.gamma

    def _errors(self, state: State) -> _Errors:
        problem, at = self._form.problem, self._form.iterate(state.point)
        rho_terms = abs(problem.b) + self._magnitudes @ at.x + at.w
        sigma_terms = abs(problem.c) + at.y @ self._magnitudes + at.z
        rho = SOLVE_ERROR * abs(state.primal) + ROUNDING * rho_terms
        sigma = SOLVE_ERROR * abs(state.dual) + ROUNDING * sigma_terms
        return _Errors(
            rho.sum(), sigma.sum(), SOLVE_ERROR * state.gamma + at.y @ rho + sigma @ at.x
        )

    def _note(self, name: str, observed: float, limit: float) -> bool:
        """Counts the claim, and keeps its first failure or else its closest call."""
        holds = bool(observed <= limit)
        kept = new = TheoryCheck(
            name, 0, 0, self._monitor.iterations, float(observed), float(limit)
        )
        old = self._checks.get(name, new)
        if old.failures or (holds and observed * old.limit <= old.observed * limit):
            kept = old
        self._checks[name] = replace(kept, count=old.count + 1, failures=old.failures + (not holds))
        return holds

"""The geometry of a model with two columns: its feasible region, and its central path."""

from __future__ import annotations

import numpy as np

from ..arrays import Vector, largest
from ..model import Model

# A point this far outside a side, relative to the terms of its equation, still lies on it.
ON_SIDE = 1e-12
# The path is traced at these multiples of the objective's range over the region, as μ.
BARRIER_WEIGHTS = np.geomspace(1e3, 1e-6, 150)
# Damped Newton steps for one μ, and the relative change of a slack that ends them.
NEWTON_STEPS, CENTRAL = 100, 1e-5


class Plane:
    """The model as  G x <= h,  one side for each finite bound. Points are the rows of an array."""

    def __init__(self, model: Model) -> None:
        lines = np.vstack([model.A.toarray(), np.eye(2)])
        G = np.vstack([lines, -lines])
        h = np.concatenate([model.row_upper, model.upper, -model.row_lower, -model.lower])
        matters = np.isfinite(h) & (G.any(axis=1) | (h < 0))
        self.G, self.h, self._cost = G[matters], h[matters], model.sign * model.c
        self._Q = np.zeros((2, 2)) if model.Q is None else model.sign * model.Q.toarray()

    def region(self, low: Vector, high: Vector) -> Vector:
        """The corners, in order, of the feasible part of a box: Sutherland and Hodgman's method."""
        corners = np.array([low, [high[0], low[1]], high, [low[0], high[1]]])
        for g, h in zip(self.G, self.h, strict=True):
            slack = h - corners @ g
            inside = slack >= -ON_SIDE * (abs(h) + np.abs(corners) @ np.abs(g))
            if inside.all():
                continue
            kept = []
            for i in range(len(corners)):
                if inside[i] != inside[i - 1]:
                    share = slack[i] / (slack[i] - slack[i - 1])
                    kept.append(corners[i] + share * (corners[i - 1] - corners[i]))
                if inside[i]:
                    kept.append(corners[i])
            corners = np.reshape(kept, (-1, 2))
        return corners

    def central_path(self, corners: Vector) -> Vector:
        """The minimisers of  cost'x + x'Qx/2 - μ Σ log(h - G x)  as μ falls.

        It starts amid these corners. There are none if the region has no interior, or the optima
        are not bounded.
        """
        path = []
        if len(corners):
            points = np.vstack([corners, x := corners.mean(axis=0)])
            values = ((self._cost + points @ self._Q / 2) * points).sum(axis=1)
            spread = float(np.ptp(values)) or 1.0
            for mu in spread * BARRIER_WEIGHTS:
                if (centre := self._centre(x, mu)) is None:
                    break
                path.append(x := centre)
        return np.reshape(path, (-1, 2))

    def _centre(self, x: Vector, mu: float) -> Vector | None:
        """Newton's method, damped so that it stays inside (Nesterov and Nemirovskii)."""
        for _ in range(NEWTON_STEPS):
            slack = self.h - self.G @ x
            if not (slack > ON_SIDE * (np.abs(self.h) + np.abs(self.G) @ np.abs(x))).all():
                return None
            scaled = self.G / slack[:, None]
            gradient = (self._cost + self._Q @ x) / mu + scaled.sum(axis=0)
            try:
                step = np.linalg.solve(scaled.T @ scaled + self._Q / mu, -gradient)
            except np.linalg.LinAlgError:
                return None
            if largest(change := scaled @ step) < CENTRAL:
                return x
            x = x + step / (1 + np.linalg.norm(change))
        return None

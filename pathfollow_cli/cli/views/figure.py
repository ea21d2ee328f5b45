"""A run as a figure. This is the only module that imports matplotlib."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...analysis.plane import Plane
from ...arrays import Vector, largest
from ...events import Progress
from ...model import Model

Rows = Sequence[Mapping[str, float | None]]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
MEASURES = (("rho", "‖ρ‖₁", BLUE), ("sigma", "‖σ‖₁", ORANGE), ("gamma", "γ", GREEN))
STEPS = (("theta", "θ", RED), ("theta_dual", "θ dual", BLUE))
# Corners are sought this many times further out than the iterates, and iterates are shown this
# many times further out than the corners: those of a diverging run would shrink the region away.
REACH = 100
MARGIN = 0.12
# Values from this first share of a search's time may lie off the picture.
OPENING = 0.1
LONGEST_NAME = 40
# More sides than this would hide the region behind their lines.
MOST_LINES = 30


def draw(
    model: Model,
    runs: Sequence[Rows],
    points: Sequence[Sequence[Vector]],
    outcome: str,
    format: str,
) -> bytes:
    """Each start of the loop has its rows in `runs` and, with two columns, its `points`."""
    planar, file = len(model.c) == 2, io.BytesIO()
    with _figure(model, outcome, 10.5 if planar else 6.5) as figure:
        grid = figure.add_gridspec(2, 1 + planar, height_ratios=(3, 1))
        measures = figure.add_subplot(grid[0, -1])
        steps = figure.add_subplot(grid[1, -1], sharex=measures)
        _draw_progress(measures, steps, runs)
        if planar:
            _draw_plane(figure.add_subplot(grid[:, 0]), model, points)
        figure.savefig(file, format=format)
    return file.getvalue()


def draw_search(model: Model, reports: Sequence[Progress], outcome: str, format: str) -> bytes:
    """The bound and the best solution over time, and below them the gap."""
    file = io.BytesIO()
    table = np.array([(r.seconds, r.bound, r.objective, r.gap) for r in reports], dtype=float)
    seconds, bound, best, gap = table.reshape(-1, 4).T
    is_new = np.array([report.found_by is not None for report in reports], dtype=bool)
    with _figure(model, outcome, 6.5) as figure:
        values, gaps = figure.subplots(2, sharex=True, height_ratios=(3, 1))
        for series, label, colour in ((bound, "bound", BLUE), (best, "best solution", RED)):
            if np.isfinite(series).any():
                marked = is_new if series is best else [-1]
                style = {"color": colour, "label": label, "markevery": marked, "markersize": 4}
                values.step(seconds, series, "o-", where="post", **style)
        if values.lines:
            values.legend()
        else:
            text = "no bound or solution was found"
            values.text(0.5, 0.5, text, ha="center", transform=values.transAxes)
        _zoom(values, seconds, np.array([bound, best]))
        values.set(ylabel="objective")
        values.ticklabel_format(axis="y", useOffset=False)
        _draw_gap(gaps, seconds, gap)
        for axes in (values, gaps):
            axes.grid(alpha=0.3)
        figure.savefig(file, format=format)
    return file.getvalue()


def _draw_gap(axes: Axes, seconds: Vector, gap: Vector) -> None:
    if (gap > 0).any():
        axes.step(seconds, np.where(gap > 0, gap, np.nan), where="post", color=GREEN, label="gap")
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
        is_narrow = np.ptp(np.log10(axes.get_ylim())) < 1
        axes.yaxis.set_minor_formatter(axes.yaxis.get_major_formatter() if is_narrow else "")
    else:
        axes.set_yticks([])
    axes.set(xlabel="seconds", ylabel="gap", xlim=(0, None))


def _zoom(axes: Axes, seconds: Vector, series: Vector) -> None:
    """The first solutions are often so poor that they would flatten all that follows."""
    first = np.searchsorted(seconds, OPENING * largest(seconds), side="right") - 1
    later = series[:, max(first, 0) :]
    later = later[np.isfinite(later)]
    if len(later) and (spread := np.ptp(later)) > 0:
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, later.min() - spread), min(high, later.max() + spread))


@contextmanager
def _figure(model: Model, outcome: str, width: float) -> Iterator[Figure]:
    # Names are text, not formulas. A letter that the font lacks is a box, with no warning.
    plain = matplotlib.rc_context({"text.parse_math": False, "text.usetex": False})
    with plain, warnings.catch_warnings(action="ignore"):
        figure = Figure(figsize=(width, 5), layout="constrained")
        figure.suptitle(f"{_label(model.name) or 'unnamed'}: {outcome}")
        yield figure


def _draw_progress(measures: Axes, steps: Axes, runs: Sequence[Rows]) -> None:
    for axes, series in ((measures, MEASURES), (steps, STEPS)):
        for key, label, colour in series:
            pairs = [[(row["iteration"], row[key]) for row in run] for run in runs]
            k, values = _joined([np.array(run, dtype=float) for run in pairs]).T
            if (values > 0).any():  # Zero has no place on a logarithmic scale.
                axes.plot(k, np.where(values > 0, values, np.nan), ".-", color=colour, label=label)
        if len(axes.lines) > (axes is steps):
            axes.legend()
        axes.grid(alpha=0.3)
    if not measures.lines:
        measures.text(0.5, 0.5, "no step was needed", ha="center", transform=measures.transAxes)
    measures.set_yscale("log")
    measures.yaxis.set_major_formatter("{x:.0e}")
    measures.yaxis.set_minor_formatter("")
    measures.tick_params(labelbottom=False)
    steps.set(xlabel="iteration", ylabel="θ", ylim=(0, 1.08))
    steps.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def _draw_plane(axes: Axes, model: Model, points: Sequence[Sequence[Vector]]) -> None:
    plane, iterates = Plane(model), _joined([np.array(run) for run in points])
    low, high = _view(plane, iterates[np.isfinite(iterates).all(axis=1)])
    for (a, b), h in zip(plane.G, plane.h, strict=True):
        if len(plane.h) <= MOST_LINES and (length := a * a + b * b):
            foot = (a * h / length, b * h / length)
            axes.axline(foot, slope=-a / b if b else np.inf, color="0.8", linewidth=0.7, zorder=0)
    if len(corners := plane.region(low, high)):
        axes.fill(*corners.T, facecolor=(BLUE, 0.12), edgecolor=BLUE, label="feasible region")
    if len(path := plane.central_path(corners)):
        axes.plot(*path.T, color=GREEN, linewidth=2, label="central path")
    axes.plot(*iterates.T, "o-", color=RED, linewidth=1, markersize=4, label="iterates")
    axes.plot(*iterates[:1].T, "s", color=RED, markerfacecolor="white", label="start")
    across, up = map(_label, model.column_names)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=across, ylabel=up)
    axes.legend()


def _view(plane: Plane, iterates: Vector) -> tuple[Vector, Vector]:
    """Two opposite corners of a box round the region's own corners and the iterates."""
    lengths = np.hypot(*plane.G.T)
    distances = np.abs(plane.h[lengths > 0]) / lengths[lengths > 0]
    size = max(largest(iterates[:1].ravel()), largest(distances)) or 1.0
    iterates = iterates[np.abs(iterates).max(axis=1) <= REACH * size]
    far = np.full(2, REACH * (largest(iterates.ravel()) or size))
    corners = plane.region(-far, far)
    shown = np.vstack([iterates, corners[np.abs(corners).max(axis=1) < far[0] / 2]])
    low, high = (shown.min(axis=0), shown.max(axis=0)) if len(shown) else (-far, far)
    margin = MARGIN * np.where(high - low > size / REACH**3, high - low, size)
    return low - margin, high + margin


def _joined(runs: Sequence[Vector]) -> Vector:
    """Runs of pairs as one array, with a gap after each where a line should break."""
    return np.vstack([part for run in runs for part in (run.reshape(-1, 2), [np.nan, np.nan])])


def _label(name: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name[:LONGEST_NAME])

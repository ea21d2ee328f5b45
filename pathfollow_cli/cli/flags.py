"""Options that several commands take, and what they stand for."""

from __future__ import annotations

import dataclasses
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias

import click

from .. import formats, options
from ..errors import InputError
from .screen import Screen
from .startup import heavy_imports

if TYPE_CHECKING:
    from ..model import Model

FILE = click.Path(readable=False, allow_dash=True)

Callback: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Callback], Callback]


def _all_of(*decorators: Decorator) -> Decorator:
    def decorate(callback: Callback) -> Callback:
        for decorator in reversed(decorators):
            callback = decorator(callback)
        return callback

    return decorate


def choice(flag: str, choices: tuple[str, ...], text: str) -> Decorator:
    *others, last = choices
    text = text.format(f"{', '.join(others)} or {last}")
    return click.option(flag, type=click.Choice(choices), metavar="NAME", help=text)


def _number(flag: str, metavar: str, text: str, default: object, kind: type = float) -> Decorator:
    """The default is only shown: `Options` applies it, and must know whether a value was given."""
    return click.option(flag, type=kind, metavar=metavar, help=f"{text} ({default}).")


reporting = _all_of(
    click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON."),
    click.option("-q", "--quiet", is_flag=True, help="Show no log. Warnings still appear."),
)

# The arguments of `run.Run`.
recording = _all_of(
    reporting,
    click.option("-o", "--output", type=FILE, metavar="FILE", help="Save the answer as JSON."),
    click.option("--trace", type=FILE, metavar="FILE", help="Save the log as JSON Lines."),
)

interpreting = _all_of(
    choice("--format", tuple(formats.FORMATS), "Read MODEL as {} (by content)."),
    choice("--reader", formats.READERS, "Read MPS with {} (native)."),
    click.option("--relax", is_flag=True, help="Treat integer columns as continuous."),
    click.option("--maximize/--minimize", default=None, help="Override the model's own sense."),
)

# The arguments of `read_model`.
reading = _all_of(
    click.argument("source", metavar="MODEL", type=FILE),
    interpreting,
)

_max_iter = _number("--max-iter", "N", "Stop after N iterations", options.DEFAULT_MAX_ITER, int)
_time_limit = _number("--time-limit", "SECONDS", "Stop after solving for this long", "no limit")
_threads = _number("--threads", "N", "Use at most N threads", "every core", int)
gap = _number("--gap", "G", "End an integer search within G of its bound", options.DEFAULT_GAP)

# The limits of `explain` and `repair`.
budgeting = _all_of(_time_limit, _threads)

# The arguments of `solver_options`, each named as its field of `Options`.
solving = _all_of(
    _number(
        "--tol",
        "T",
        f"Tolerance: relative ({options.DEFAULT_TOLERANCE:g}), or for textbook methods absolute",
        options.DEFAULT_EPSILON,
    ),
    _max_iter,
    _time_limit,
    gap,
    _number("--node-limit", "N", "Stop an integer search after N nodes", "no limit", int),
    _number("--seed", "N", "Break the ties of an integer search by this seed", 0, int),
    _threads,
    click.option(
        "--no-presolve",
        "presolve",
        flag_value=False,
        default=True,
        help="Solve the model without reducing it first.",
    ),
    choice("--linear-solver", options.LINEAR_SOLVERS, "Factorise with {} (auto)."),
    choice(
        "--crossover",
        options.CROSSOVERS,
        "Go on to a vertex: {}. The default, auto, gives up if that takes very long.",
    ),
    click.option("--ranging", is_flag=True, help="Add the range of each cost and row bound."),
    click.option("--only", multiple=True, metavar="PATTERN", help="Range only these, as 'cap_*'."),
    click.option("--exact", is_flag=True, help="Prove the answer in rational arithmetic."),
    choice(
        "--method",
        options.METHODS,
        "Solve by {}. The first two are the same, and the default. The next five options are for"
        " the methods after simplex.",
    ),
    _number("--order", "K", "For higher-order, the most Taylor terms", options.DEFAULT_ORDER, int),
    _number("--delta", "D", "Aim at D times the mean complementarity", options.DEFAULT_DELTA),
    _number("--r", "R", "Go R of the way to the boundary", options.DEFAULT_R),
    _number("--start", "S", "Start with every component at S", f"{options.DEFAULT_START:g}"),
    _number("--big-m", "M", "Stop when x or y grows past M", f"{options.DEFAULT_BIG_M:g}"),
)

# The limits of `lcp` and `l1`, which `take_limits` picks out.
limiting = _all_of(
    _number("--tol", "T", "Relative tolerance", f"{options.DEFAULT_TOLERANCE:g}"),
    _max_iter,
    _time_limit,
)


def jobs(default: str) -> Decorator:
    text = f"Solve N models at once ({default})."

    def checked(context: click.Context, option: click.Parameter, count: int | None) -> object:
        """As the option's type, the range would be spelt out in the help."""
        return click.IntRange(min=1)(count, option, context)

    return click.option("-j", "--jobs", type=int, callback=checked, metavar="N", help=text)


def origin(source: str) -> str | BinaryIO:
    """The path, or standard input for `-`."""
    if source == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer if source == "-" else source


def read_model(
    source: str, format: str | None, reader: str | None, relax: bool, maximize: bool | None
) -> tuple[Model, float]:
    """The model in a file, or on standard input for "-", and the seconds that reading it took.

    Shows the reader's warnings.
    """
    stream_or_path = origin(source)
    with heavy_imports():
        from ..formats import reader as _  # noqa: F401
    started = time.perf_counter()
    model = formats.read(stream_or_path, format=format, relax=relax, reader=reader or "native")
    seconds = time.perf_counter() - started
    for warning in model.warnings:
        Screen.stderr().alert(warning)
    if maximize is not None:
        model = dataclasses.replace(model, maximize=maximize)
    return model, seconds


@contextmanager
def errors_located_in(source: str) -> Iterator[None]:
    """A model that the solver refuses is named by its file."""
    try:
        yield
    except InputError as error:
        raise error.about("<stdin>" if source == "-" else source) from None


def take_limits(settings: dict[str, Any]) -> dict[str, Any]:
    """Removes the flags of `limiting` from the settings, and returns them checked."""
    given = {name: settings.pop(name) for name in ("tol", "max_iter", "time_limit")}
    checked = solver_options(**given)
    return {name: getattr(checked, name) for name in given}


def solver_options(**given: Any) -> options.Options:
    return options.Options(**{name: value for name, value in given.items() if value is not None})

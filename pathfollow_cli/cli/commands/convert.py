"""pathfollow convert."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from ...formats import writer
from ...formats.suffixes import suffixes
from .. import flags
from ..command import Command, Exit
from ..files import Destination, destinations
from ..screen import Screen

if TYPE_CHECKING:
    from ...model import Model

TARGETS = (*writer.WRITTEN_FORMATS, "npz")


@click.command(cls=Command)
@click.option(
    "--to",
    type=click.Choice(TARGETS),
    metavar="NAME",
    help="Write OUT as mps, lp or npz (by suffix).",
)
@click.option("--standard-form", is_flag=True, help="Write max c'x subject to Ax <= b, x >= 0.")
@flags.reading
@click.argument("out", type=flags.FILE)
def convert(*, out: str, to: str | None, standard_form: bool, **reading: Any) -> Exit:
    """Write a model as MPS, as LP, or in standard form.

    MODEL is an MPS or LP file, plain or compressed, or - for standard input. OUT ends in .mps or
    .lp, then .gz, .bz2 or .xz to compress it, or is - for standard output. The standard form may
    also go to .npz, for NumPy and SciPy.
    """
    (destination,) = destinations(reading["source"], {"OUT": (out, "model")})
    assert destination is not None
    target = to or suffixes(out)[0]
    _check_target(target, destination, standard_form)

    model, _ = flags.read_model(**reading)
    content, warnings = (_standard_form if standard_form else writer.encode)(model, target)
    destination.write(content)
    for cause in warnings:
        destination.warn(cause)
    return Exit.DONE


def _check_target(target: str, destination: Destination, standard_form: bool) -> None:
    if target not in TARGETS:
        raise click.UsageError(
            f"'{destination.path}' does not end in .mps, .lp or .npz; name the format with --to"
        )
    if target == "npz" and not standard_form:
        raise click.UsageError("npz holds only the standard form; add --standard-form")
    if target == "npz" and destination.is_stdout and Screen.stdout().is_terminal:
        raise click.UsageError("npz is binary, so send it to a file or a pipe")


def _standard_form(model: Model, target: str) -> tuple[bytes, list[str]]:
    from ...formats.standard_form import encode_form, objective_rule, standard_form

    warnings: list[str] = []
    form = standard_form(model, warnings)
    content, of_text = encode_form(model, form, target)
    # An archive holds the rule as data, where a solver that reads text skips the comment.
    if target != "npz" and (form.objective(0.0) or not model.maximize):
        warnings.append(f"this maximises c'x, and the model's objective is {objective_rule(form)}")
    return content, warnings + of_text

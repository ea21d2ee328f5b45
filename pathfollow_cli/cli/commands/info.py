"""pathfollow info."""

from typing import Any

import click

from ...answers import answer
from .. import flags
from ..command import Command, Exit
from ..screen import Screen


@click.command(cls=Command)
@click.option("--json", "as_json", is_flag=True, help="Print the statistics as JSON.")
@flags.reading
def info(*, as_json: bool, **reading: Any) -> Exit:
    """Show a model's sizes, magnitudes and likely trouble.

    MODEL is an MPS or LP file, plain or compressed, or - for standard input.
    """
    model, _ = flags.read_model(**reading)
    from ...analysis.statistics import statistics
    from ..views.model_statistics import overview

    remark = ""
    if model.Q is not None:
        from ...proof.convexity import curvature

        remark = curvature(model).fault
    stdout, facts = Screen.stdout(), statistics(model, remark)
    if as_json:
        stdout.write_bytes(answer.encode_statistics(model, facts))
    else:
        stdout.show(overview(stdout, model, facts))
    return Exit.DONE

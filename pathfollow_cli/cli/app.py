"""The group of commands, and what becomes of wrong usage."""

import os
import shlex
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from .. import __version__
from ..errors import located
from ..formats import FORMATS
from ..formats.suffixes import suffixes
from .command import Exit
from .interrupts import Interrupts
from .screen import OutputError, Screen, discard

PROGRAM = "pathfollow"
# Each is the module commands/NAME.py, which defines a `Command`, or a group of them, called NAME.
COMMANDS = (
    "solve",
    "verify",
    "explain",
    "repair",
    "info",
    "convert",
    "batch",
    "netlib",
    "lcp",
    "l1",
)


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = import_module(f".commands.{cmd_name}", __package__)
        command: click.Command = getattr(module, cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            if os.path.isfile(args[0]) or suffixes(args[0])[0] in FORMATS:
                ctx.fail(f"a command must come first; try: {PROGRAM} solve {shlex.join(args)}")
            ctx.fail(f"no such command {args[0]!r}; choose from: {', '.join(COMMANDS)}")
        return super().resolve_command(ctx, args)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(
    __version__, "-v", "--version", prog_name=PROGRAM, message="%(prog)s %(version)s"
)
def app() -> None:
    """Solve linear, quadratic and integer programs by path following and branch and cut.

    Results go to standard output; the log, warnings and errors to standard error.
    """


def run(arguments: Sequence[str] | None, interrupts: Interrupts) -> int:
    """Runs one command line and returns its exit code.

    None stands for the process's own, whose wildcards click expands on Windows, as no shell does.
    """
    command: click.Command = app
    if "-AMPL" in (sys.argv if arguments is None else arguments):
        command = import_module(".commands.ampl", __package__).ampl
    try:
        return int(command.main(arguments, PROGRAM, standalone_mode=False, obj=interrupts))
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return Exit.USAGE
    except click.UsageError as error:
        called = error.ctx.command_path if error.ctx else PROGRAM
        message = located("error", error.format_message(), called)
        Screen.stderr().alert(f"{message}\n  See '{called} --help'.")
        return Exit.USAGE
    except OSError as error:  # From the help or the version, which click prints by itself.
        discard(sys.stdout)
        Screen.stderr().alert(str(OutputError("<stdout>", error)))
        return Exit.FAILED

"""What every command shares: exit codes, and one way to fail."""

import sys
from contextlib import suppress
from enum import IntEnum

import click

from ..answers import answer
from ..errors import InputError, OptionError, located
from ..runtime.address_space import is_out_of_memory
from ..solution import Status
from .interrupts import EXIT_INTERRUPTED, Interrupts
from .screen import OutputError, Screen


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    USAGE = 2
    INFEASIBLE = 3
    UNBOUNDED = 4
    NO_VERDICT = 5
    INTERRUPTED = EXIT_INTERRUPTED


def exit_code(status: Status) -> Exit:
    return {
        Status.OPTIMAL: Exit.DONE,
        Status.INFEASIBLE: Exit.INFEASIBLE,
        Status.UNBOUNDED: Exit.UNBOUNDED,
        Status.INTERRUPTED: Exit.INTERRUPTED,
    }.get(status, Exit.NO_VERDICT)


class Command(click.Command):
    """A command whose callback returns its exit code, and may raise.

    A fault becomes a message on standard error and, under --json, an answer on standard output.
    The context's object is the process's `Interrupts`.
    """

    def invoke(self, ctx: click.Context) -> Exit:
        interrupts = ctx.ensure_object(Interrupts)

        def report(message: str, document: bytes) -> None:
            Screen.stderr().alert(message)
            if ctx.params.get("as_json"):
                with suppress(OutputError):  # The command has failed already, and said so.
                    Screen.stdout().write_bytes(document)

        def on_abort() -> None:
            message = "interrupted before there was an answer"
            report(message, answer.encode_abandoned(Status.INTERRUPTED, message))

        try:
            interrupts.watch(on_abort)
            return Exit(super().invoke(ctx))
        except click.UsageError:
            raise
        except OptionError as error:
            flag = next(param.opts[-1] for param in self.params if param.name == error.option)
            ctx.fail(f"{flag} {error.cause}")
        except OutputError as error:
            Screen.stderr().alert(str(error))
            return Exit.FAILED
        except Exception as error:
            if is_out_of_memory(error):
                cause = str(error) if isinstance(error, InputError) else ""
                code, message = Exit.NO_VERDICT, cause or located("error", "out of memory")
                document = answer.encode_abandoned(Status.MEMORY_LIMIT, message)
            elif isinstance(error, InputError):
                code, message = Exit.FAILED, str(error)
                document = answer.encode_error(message, error.line)
            elif sys.flags.dev_mode:
                raise
            else:
                code, message = Exit.FAILED, _describe_bug(error)
                document = answer.encode_error(message)
        interrupts.claim_output()
        report(message, document)
        return code


def _describe_bug(error: Exception) -> str:
    cause = located("error", f"internal fault: {type(error).__name__}: {error}")
    return f"{cause}\n  This is a bug in pathfollow. Set PYTHONDEVMODE=1 to see where it arose."

"""Faults. Outcomes of a solve, good or bad, are `Status` values instead."""


def located(severity: str, cause: str, path: str | None = None, line: int | None = None) -> str:
    """A message in the form `path:line: severity: cause`."""
    place = "" if path is None else f"{path}: " if line is None else f"{path}:{line}: "
    return f"{place}{severity}: {cause}"


class InputError(ValueError):
    """A file is unreadable, malformed or unsupported.

    `text` is the offending text and `remedy` what the user can do about it.
    """

    def __init__(
        self,
        cause: str,
        path: str | None = None,
        line: int | None = None,
        text: str | None = None,
        remedy: str | None = None,
    ) -> None:
        super().__init__(cause, path, line, text, remedy)
        self.cause, self.path, self.line, self.text, self.remedy = cause, path, line, text, remedy

    def about(self, path: str) -> "InputError":
        """The same, for a fault that was found in a model rather than in its file."""
        return InputError(self.cause, self.path or path, self.line, self.text, self.remedy)

    def __str__(self) -> str:
        lines = [located("error", self.cause, self.path, self.line)]
        lines += [f"    {self.text}"] if self.text else []
        lines += [f"  {self.remedy}"] if self.remedy else []
        return "\n".join(lines)


class OptionError(ValueError):
    """An option is out of range, or means nothing to the chosen method."""

    def __init__(self, option: str, cause: str) -> None:
        super().__init__(option, cause)
        self.option, self.cause = option, cause

    def __str__(self) -> str:
        return f"{self.option} {self.cause}"

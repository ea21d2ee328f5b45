"""A debug solution is an optimum from elsewhere. With dual reductions off, no reduction, cut or
bound may exclude it until a solution as good is known, so the first that does is at fault.
"""


class DebugSolutionError(AssertionError):
    def __init__(self, culprit: str) -> None:
        super().__init__(f"{culprit} excludes the debug solution")

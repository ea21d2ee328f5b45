from .._problem import Problem

class Combination:
    def __init__(self, problem: Problem) -> None: ...

from ._combination import Combination

class Implications:
    def __init__(self, combination: Combination, n: int) -> None: ...

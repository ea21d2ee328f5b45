from ._combination import Combination
from ._separator import Separator

class Gomory(Separator):
    def __init__(self, combination: Combination) -> None: ...

from ._combination import Combination
from ._separator import Separator

class Dicuts(Separator):
    def __init__(self, combination: Combination) -> None: ...

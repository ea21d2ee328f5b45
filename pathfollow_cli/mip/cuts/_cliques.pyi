from ._implications import Implications
from ._separator import Separator

class Cliques(Separator):
    def __init__(self, implications: Implications) -> None: ...

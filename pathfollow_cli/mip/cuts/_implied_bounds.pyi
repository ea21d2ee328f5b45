from ._implications import Implications
from ._separator import Separator

class ImpliedBounds(Separator):
    def __init__(self, implications: Implications) -> None: ...

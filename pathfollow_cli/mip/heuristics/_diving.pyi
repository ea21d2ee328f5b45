from .._worker import Worker

RULES: int

class Diving:
    def __init__(self, earlier_dives: int) -> None: ...
    def run(self, worker: Worker, budget: float) -> None: ...

from .._worker import Worker

class Diving:
    def run(self, worker: Worker, budget: float) -> None: ...

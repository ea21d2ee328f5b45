from ...runtime.threads import ThreadPool
from ..point import Newton, State, Step

class PredictorCorrector:
    def __init__(
        self,
        correctors: int,
        common_step: bool = False,
        cautious: bool = False,
        pool: ThreadPool | None = None,
    ) -> None: ...
    def __call__(self, state: State, newton: Newton) -> Step: ...

def affordable_correctors(solves_per_factorization: float, is_curved: bool) -> int: ...

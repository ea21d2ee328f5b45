from ..point import Newton, State, Step
from .kernels import StepKernels

class PredictorCorrector:
    def __init__(
        self,
        kernels: StepKernels,
        correctors: int,
        common_step: bool = False,
        cautious: bool = False,
    ) -> None: ...
    def __call__(self, state: State, newton: Newton) -> Step: ...

def affordable_correctors(solves_per_factorization: float, is_curved: bool) -> int: ...

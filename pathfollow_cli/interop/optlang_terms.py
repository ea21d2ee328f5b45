"""A check of optlang's symbolic expressions, whose own parser drops some terms that it cannot read.

That parser reads x**2 + sin(y) as x**2, and 2*x*abs(x) as 2*x.
"""

from __future__ import annotations

from typing import Any

from optlang import interface, symbolics


def polynomial(expression: Any, degree: int) -> Any:
    """The expression as a sum of terms, each a number times at most `degree` variables.

    Raises ValueError if it has no such form.
    """
    expression = symbolics.sympify(expression).expand()
    constants = {}  # Symbolic ones, such as pi, with their values.
    for term in expression.args if expression.is_Add else [expression]:
        factors = term.args if term.is_Mul else [term]
        powers = [_power(factor) for factor in factors if factor.free_symbols]
        if 0 in powers or sum(powers) > degree:
            raise ValueError(
                "pathfollow takes only linear constraints and a linear or quadratic objective, "
                f"and the term {term} is not {'linear' if degree == 1 else 'linear or quadratic'} "
                "in optlang's variables"
            )
        for factor in factors:
            if not (factor.is_Number or factor.free_symbols):
                constants[factor] = symbolics.Real(float(factor))
    return expression.xreplace(constants) if constants else expression


def _power(factor: Any) -> int:
    """1 for a variable, 2 for the square of one, and 0 for anything else."""
    if factor.is_Pow and factor.args[1] == 2:
        return 2 if isinstance(factor.args[0], interface.Variable) else 0
    return 1 if isinstance(factor, interface.Variable) else 0

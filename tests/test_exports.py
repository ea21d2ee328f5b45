"""The classes of the public results, and of their parts, can be imported from the package."""

from dataclasses import fields, is_dataclass

import pytest

import pathfollow_cli as pf


def classes_in(value):
    if isinstance(value, tuple):
        for item in value:
            yield from classes_in(item)
    elif type(value).__module__.startswith("pathfollow_cli"):
        yield type(value)
        if is_dataclass(value) and not isinstance(value, pf.Model):
            for field in fields(value):
                if field.name not in ("memory", "column_names", "row_names"):
                    yield from classes_in(getattr(value, field.name))


def test_every_class_in_a_result_is_exported():
    optimal = pf.Model([1, 1], [[1, 2]], row_upper=1, maximize=True)
    infeasible = pf.Model([1, 1], [[1, 2]], row_upper=-1)
    unbounded = pf.Model([-1, -1], [[1, -1]], row_upper=1)
    crossed = pf.Model([1, 1], [[1, 2]], lower=2, upper=1)
    results = (
        *map(pf.solve, (infeasible, unbounded, crossed)),
        pf.solve(optimal, pf.Options(ranging=True, exact=True)),
        pf.solve(optimal, pf.Options(method="short-step", check_theory=True)),
        pf.verify(optimal, pf.solve(optimal)),
        pf.explain(infeasible),
        pf.lcp([[1.0]], [-1.0]),
        pf.l1([[0.0], [1.0], [2.0]], [0.0, 1.0, 3.0]),
    )
    found = set(classes_in(results))
    assert {pf.Farkas, pf.Ray, pf.CrossedBounds, pf.Check, pf.Bound, pf.TheoryCheck} <= found
    assert [kind for kind in found if getattr(pf, kind.__name__, None) is not kind] == []


def test_a_bad_option_raises_the_exported_error():
    with pytest.raises(pf.OptionError, match="method"):
        pf.Options(method="absent")

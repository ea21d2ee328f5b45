from decimal import Decimal
from math import inf, nextafter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathfollow_cli.formats.text._numbers import number


@given(
    st.from_regex(
        r"[-+]?([0-9]{1,25}\.?|[0-9]{0,9}\.[0-9]{1,25})([eE][-+]?[0-9]{1,3})?", fullmatch=True
    )
)
def test_any_decimal_is_rounded_as_python_rounds_it(text):
    assert number(text) == number(text.replace("e", "D")) == float(text)


def test_long_decimals_near_a_midpoint(rng):
    for x in (10.0 ** rng.uniform(-8, 20, 5000)).tolist():
        midpoint = (Decimal(x) + Decimal(nextafter(x, inf))) / 2
        for text in (repr(x), f"{x:.16e}", f"{midpoint:.17e}", f"{midpoint:.18e}"):
            assert number(text) == float(text)


@pytest.mark.parametrize(
    "text",
    [
        "9007199254740993",
        "9007199254740995",
        "4503599627370497.5",
        "9999999999999999999",
        "18446744073709551617",
        "4.9e-324",
        "1e99999999999999999999",
        "0e999",
        "-INFINITY",
        pytest.param("0." + "0" * 200_000 + "1e200001", id="long"),
    ],
)
def test_ties_and_extremes(text):
    assert number(text) == float(text)


@pytest.mark.parametrize("text", ["", "-", ".", "e5", "1e", "1e+", "--1", "1_0", "0x1", "nan", "٣"])
def test_non_numbers(text):
    assert number(text) is None

import io

import pytest

from pathfollow_cli.errors import InputError
from pathfollow_cli.formats.tables.matrices import read_square, read_vector

HOLES = "n/a N/A n.a. NA NaN null NULL None - ? <NA> #N/A #n/a #DIV/0! #ЗНАЧ! Err:502 k.A. TBD"


def stream(text):
    return io.BytesIO(text.encode())


@pytest.mark.parametrize("hole", HOLES.split())
@pytest.mark.parametrize("text", ["{} 2\n3 4\n", "{},2\n3,4\n5,6\n", '"{0}";{0}\n1;0\n0;1\n', "{}"])
def test_a_hole_in_a_matrix_is_no_heading(hole, text):
    with pytest.raises(InputError, match=r":2: error: column 1: .* is not a number"):
        read_square(stream("Costs\n" + text.format(hole)))


@pytest.mark.parametrize("hole", HOLES.split())
@pytest.mark.parametrize("text", ["{}\n1\n", "{}\n1\n2\n", "{} 1\n"])
def test_a_hole_in_a_vector_is_no_heading(hole, text):
    with pytest.raises(InputError, match=r":1: error: column 1: .* is not a number"):
        read_vector(stream(text.format(hole)), 2)


@pytest.mark.parametrize(
    "heading", ["NA,EU", "Table 1", "Costs, 2024", "Null space", "name,nation", "#####"]
)
def test_a_heading_is_skipped(heading):
    assert read_square(stream(f"{heading}\n1,2\n3,4\n")).tolist() == [[1, 2], [3, 4]]


def test_a_heading_in_place_of_a_row_is_named():
    with pytest.raises(InputError, match=r"(?s):1: error: q must hold 2 .*'fehlt' is not numbers"):
        read_vector(stream("fehlt\n1\n"), 2)


def test_any_word_in_the_row_that_completes_a_square_is_a_fault():
    with pytest.raises(InputError, match=":1: error: column 1: 'about 1' is not a number"):
        read_square(stream("about 1,2\n3,4\n"))

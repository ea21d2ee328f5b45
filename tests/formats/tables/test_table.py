"""A table of observations loses no row, and gains none that is not data."""

import io

import pytest

from pathfollow_cli.errors import InputError
from pathfollow_cli.formats.tables.table import read_table

SHOPS = "shop,y,x\na,12,3\nb,17,5\nc,31,4\nd,22,7\ne,15,2\nf,40,9\n"


def table(text, response="y", columns=None):
    return read_table(io.BytesIO(text.encode()), response, columns)


@pytest.mark.parametrize(
    ("text", "response", "columns", "line", "cause"),
    [
        ("0 1\n1 3\n2 50\n3 7\n4 9\n5 11\n", "2", None, 3, "all numbers"),
        ("0,9\n1,3\n2,50\n", "9", None, 1, "all numbers"),
        ("0,5;1,5\n1,5;3\n2;50\n", "3", None, 2, "all numbers"),
        ("a,0,1\nb,7,3\nc,2,50\n", "3", ["7"], 1, "header is below it, on line 2"),
        ("0,1\n1,3\nx,y\n2,5\n3,7\n", "y", None, 1, "header is below it, on line 3"),
        ("a,b,1\nshop,town,y\nc,d,5\n", "y", [], 1, "header is below it"),
        ("x,y\nm,kg\n0,1\nx,y\n2,5\n3,7\n", "y", None, 3, "header is below it"),
        ('n,x,y\n"a,0,1\nb",1,3\nc,2,5\n', "y", ["x"], 2, "takes in the rows below"),
    ],
)
def test_data_are_never_taken_for_a_title_or_a_header(text, response, columns, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        table(text, response, columns)
    assert caught.value.line == line


@pytest.mark.parametrize("title", ["2024", "Year,2024", "Table 1 of 2", "Sales, 2023, 2024"])
@pytest.mark.parametrize("delimiter", ", ")
def test_a_title_may_hold_numbers(title, delimiter):
    found = table(f"{title}\n\n" + "x,y\n0,1\n1,3\n".replace(",", delimiter))
    assert (found.predictors.tolist(), found.response.tolist()) == ([[0], [1]], [1, 3])


def test_years_may_name_columns_beside_a_word():
    found = table("land,2019,2020\nDE,1,2\nFR,3,5\n", "2020", ["2019"])
    assert found.response.tolist() == [2, 5]
    assert ":1: warning: this row is read as the header" in found.warnings[0]


@pytest.mark.parametrize(
    "label", ["Total", "Grand total:", "Total 2024", "SUMME", "Итого", "合计", "Average"]
)
def test_a_last_row_labelled_as_a_total_is_refused(label):
    with pytest.raises(InputError, match=f":9: error: the row labelled '{label}' sums up"):
        table(f"{SHOPS}\n{label},137,30\n", columns=["x"])


def test_subtotals_are_refused_together():
    with pytest.raises(InputError, match=r"(?s):5: error: .*'Subtotal'.*likewise line 9"):
        table(SHOPS.replace("d,", "Subtotal,60,12\nd,") + "Subtotal,77,18\n", columns=["x"])


def test_a_total_in_a_column_of_numbers_is_named_as_such():
    with pytest.raises(InputError, match=":4: error: the row labelled 'Total'"):
        table("x,y\n1,2\n2,5\nTotal,7\n")


@pytest.mark.parametrize(
    ("rows", "sign"), [(",137,30", "is the sum"), ("Total Wine,9,1\ng,8,2", "'Total Wine'")]
)
def test_a_row_that_may_be_a_total_is_fitted_with_a_warning(rows, sign):
    found = table(SHOPS + rows, columns=["x"])
    (warning,) = found.warnings
    assert ":8: warning: this row is fitted as data" in warning
    assert sign in warning
    assert len(found.response) == 7 + rows.count("\n")


@pytest.mark.parametrize("label", ["Summer", "Sumatra", "Totally Tea", "County"])
def test_a_label_is_a_whole_word(label):
    assert table(f"{SHOPS}{label},19,6\n", columns=["x"]).warnings == []


def test_a_few_rows_may_add_up_by_accident():
    assert table("x,y\n0,0\n1,2\n2,4\n3,6\n").warnings == []

import pytest
from formats.reading import refusal


@pytest.mark.parametrize(
    ("text", "line", "name"),
    [
        ("min\n obj: a:b + x\nst\n x >= 1\nend", 2, "a:b"),
        ("min\n x\nst\n c: x +\n ns::y >= 1\nend", 5, "ns::y"),
        ("min\n x\nst\n at_08:00: x >= 1\nend", 4, "at_08:00"),
        ("min\n x\nst\n c: 0 <= 3 at_08:00 + x <= 5\nend", 4, "at_08:00"),
        ("min\n x\nst\n x >= 1\nbounds\n a:b <= 4\nend", 6, "a:b"),
        ("min\n x\nst\n x >= 1\ngeneral\n a:b\nend", 6, "a:b"),
        ("min: 3 at_08:00;", 1, "at_08:00"),
        ("min: x;\nc: x + a:b >= 1;", 2, "a:b"),
        ("min: x;\nat_08:00: x >= 1;", 2, "at_08:00"),
    ],
)
def test_a_colon_in_a_name_is_named(text, line, name):
    error = refusal(text)
    assert error.line == line
    assert error.cause.startswith(f"'{name}' holds a colon")


@pytest.mark.parametrize("text", ["min\nx\nst\nc:x + y\nd:x >= 1\nend", "min: x;\nx >= 1\nd:x<=2;"])
def test_a_label_after_an_unfinished_row_is_not_blamed(text):
    assert refusal(text).cause.startswith("expected")

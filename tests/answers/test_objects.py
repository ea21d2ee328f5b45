import json

import pytest

from pathfollow_cli.answers._objects import zipped


@pytest.mark.parametrize("names", [[], [""], ["a"], ["a,b", "", '"', "%b", "two\nlines", "é"]])
def test_keys_are_paired_with_values(names):
    values = [None, -1.5e300, "basic", 0, 2, 3][: len(names)]
    keys = "".join(json.dumps(name) + "\n" for name in names).encode()
    paired = zipped(keys, json.dumps(values, separators=",:").encode())
    assert list(json.loads(paired).items()) == list(zip(names, values, strict=True))


@pytest.mark.parametrize(
    ("keys", "values"), [(b"", b"[1]"), (b'"a"\n', b"[]"), (b'"a"\n"b"', b"[1]"), (b"", b"")]
)
def test_unequal_counts_are_refused(keys, values):
    with pytest.raises(ValueError, match="one value"):
        zipped(keys, values)

import pytest

from benchmarks.speed.components import ROOT, SWITCHES


@pytest.mark.parametrize("part", SWITCHES)
def test_each_switch_still_finds_its_line(part):
    name, old, _ = SWITCHES[part]
    assert (ROOT / "pathfollow_cli/mip" / name).read_text(encoding="utf-8").count(old) == 1

"""One model with every discrete part, in each format."""

from pathlib import Path

import pytest
from formats.reading import bounds, discrete, meaning, rows

from pathfollow_cli.formats import read
from pathfollow_cli.formats.text import source

SAMPLES = Path(__file__).parent / "samples"
each_sample = pytest.mark.parametrize("name", ["kiln.mps", "kiln.lp", "kiln_lpsolve.lp"])


@each_sample
@pytest.mark.parametrize("block_bytes", [8, 4096])
def test_every_part_is_read(name, block_bytes, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", block_bytes)
    model = read(SAMPLES / name)
    assert bounds(model) == {"logs": (0, 6), "gas": (2.5, 9), "coal": (2, 7), "night": (0, 1)}
    assert discrete(model) == (
        ["logs", "coal", "night"],
        ["gas", "coal"],
        [
            ("solid", 1, [("logs", 1), ("coal", 2)]),
            ("blend", 2, [("logs", -0.5), ("gas", 1), ("coal", 3)]),
        ],
        {} if "lpsolve" in name else {"quiet": ("night", 1)},
    )
    assert model.warnings == ()


def test_mps_and_lp_agree():
    assert meaning(read(SAMPLES / "kiln.mps")) == meaning(read(SAMPLES / "kiln.lp"))


@each_sample
def test_the_relaxation(name):
    model = read(SAMPLES / name, relax=True)
    assert model.is_continuous
    assert list(rows(model)) == ["heat"]
    assert bounds(model) == {"logs": (0, 6), "gas": (0, 9), "coal": (0, 7), "night": (0, 1)}

"""Whatever is done to a valid file, the result is a sound model or a located error."""

import io
import random
import re
from pathlib import Path

import pytest

from pathfollow_cli.errors import InputError
from pathfollow_cli.formats import read
from pathfollow_cli.formats.text import source

FILES = sorted((Path(__file__).parents[1] / "cases" / "formats").glob("*.*p*"))
FILES += sorted((Path(__file__).parent / "samples").iterdir())
MUTANTS = 60
SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\t\n\r\x1b\xa0\xff $*\\/:;,.[](+-<=>^e0"),
    *b"1e999 -inf nan 1e308 end st bounds free gen int RHS ENDATA 'MARKER' /* */".split(),
    *b"S1 S2 :: -> SOS sos2 semi sec SC IF 'SOSORG'".split(),
    "é−\ufeff".encode(),
    b" " * 9,
]


def mutated(data, random):
    for _ in range(random.randint(1, 3)):
        parts = re.split(random.choice([rb"(?<=\n)", rb"(\s+)", rb""]), data)
        i, j = random.randrange(len(parts)), random.randrange(len(parts))
        match random.randrange(6):
            case 0:
                del parts[i]
            case 1:
                parts.insert(i, parts[j])
            case 2:
                parts[i], parts[j] = parts[j], parts[i]
            case 3:
                parts[i] = random.choice(SPLINTERS)
            case 4:
                parts.insert(i, random.choice(SPLINTERS))
            case 5:
                del parts[max(i, j) :]
        data = b"".join(parts)
    return data


def outcome(data, relax):
    try:
        return read(io.BytesIO(data), relax=relax)
    except InputError as error:
        return error


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_mutants(path, monkeypatch):
    seeded = random.Random(path.name)
    for _ in range(MUTANTS):
        monkeypatch.setattr(source, "BLOCK_BYTES", seeded.choice([16, 4096]))
        data = mutated(path.read_bytes(), seeded)
        result = outcome(data, relax=seeded.random() < 0.7)
        if isinstance(result, InputError):
            messages = str(result).split("\n")
            if result.line is None:
                assert re.search("empty|binary|damaged", result.cause), data
            else:
                assert 1 <= result.line <= len(data.splitlines()), data
        else:
            messages = result.warnings
            assert len(set(result.row_names)) == result.A.shape[0], data
            assert len(set(result.column_names)) == result.A.shape[1], data
            result.A.check_format(full_check=True)
        assert all(message.isprintable() for message in messages), data

"""How a file was saved, compressed or delivered changes nothing; damage and excess are refused."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tracemalloc
import zipfile

import pytest
from formats.reading import meaning, parse, refusal

from pathfollow_cli.errors import InputError, OptionError
from pathfollow_cli.formats import read
from pathfollow_cli.formats.text import encoding, source
from pathfollow_cli.validation import matrices

TEXTS = {
    "mps": "NAME\nROWS\n N z\n\n L café\nCOLUMNS\n größe z 2 café 3\nRHS\n café 4\nENDATA\n",
    "lp": "\\ é\nmin\n z: 2 größe\nsubject\nto\n café\n\n: 3\n größe <= 4\nend\n",
    "lpsolve": "/* é\n\n*/ min: 2 größe;\ncafé: 3\ngröße <= 4;\n",
}
MEANING = (
    False,
    0,
    {"größe": 2},
    {"café": (-float("inf"), {"größe": 3}, 4)},
    {"größe": (0, float("inf"))},
)
ENCODINGS = ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-be", "utf-16-le", "utf-32"]
COMPRESSIONS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}


class Pipe(io.RawIOBase):
    """Delivers the chunks one at a time, and cannot seek."""

    def __init__(self, chunks):
        self.chunks = iter(chunks)

    def read(self, size):
        return next(self.chunks, b"")


@pytest.fixture(params=TEXTS.values(), ids=TEXTS)
def text(request):
    return request.param


@pytest.mark.parametrize("codec", ENCODINGS)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", " \t\n\n"])
def test_encodings_and_newlines(text, codec, newline):
    assert meaning(parse(text.rstrip().replace("\n", newline).encode(codec))) == MEANING


@pytest.mark.parametrize("size", range(8, 20))
def test_block_boundaries_change_neither_model_nor_line_numbers(text, size, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", size)
    for codec in ("utf-8", "utf-16"):
        assert meaning(parse(text.replace("\n", "\r\n").encode(codec))) == MEANING
        error = refusal(text.replace("4", "4,5").replace("\n", "\r\n").encode(codec))
        assert error.line == text[: text.index("4")].count("\n") + 1
        assert error.text.endswith(("4,5", "4,5;"))


def test_name_is_the_same_in_utf8_and_in_a_code_page():
    model = parse("min\n €é".encode() + "\nst\n €é >= 1\nend\n\x1a".encode("cp1252"))
    assert (model.column_names, model.warnings) == (["€é"], ())


@pytest.mark.parametrize("compress", [bytes, *COMPRESSIONS.values()])
def test_content_decides_whatever_the_suffix_or_the_stream(text, compress, tmp_path):
    data = compress(text[:20].encode()) + compress(text[20:].encode())
    (tmp_path / "Plan.v2.LP.GZ").write_bytes(data)
    from_file = read(tmp_path / "Plan.v2.LP.GZ")
    from_pipe = read(Pipe(bytes([byte]) for byte in data))

    assert meaning(from_file) == meaning(from_pipe) == MEANING
    assert (from_file.name, from_pipe.name) == ("Plan.v2", "stdin")


def test_stream_is_read_from_where_it_stands_and_left_open(text):
    stream = io.BytesIO(b"junk" + text.encode())
    stream.read(4)
    assert meaning(read(stream)) == MEANING
    assert not stream.closed


def test_error_in_a_pipe_shows_its_line():
    with pytest.raises(InputError, match=r"^<stdin>:4: error: .*\n    x >= y$"):
        read(Pipe([b"min\n x\nst\n", b" x >= y\nend\n"]))


@pytest.mark.parametrize("name", COMPRESSIONS)
def test_damaged_compressed_data(text, name):
    data = COMPRESSIONS[name](text.encode())
    assert refusal(data[:-3]).cause == f"the {name} data is truncated"
    damaged = data[:30] + bytes([data[30] ^ 4]) + data[31:]
    assert refusal(damaged).cause.startswith(f"the {name} data is")


def test_checksum_is_reached_though_the_model_ends_sooner():
    data = gzip.compress(TEXTS["mps"].encode() + b"* more\n" * source.BLOCK_BYTES)
    assert refusal(data[:-8] + bytes(4) + data[-4:]).cause == "the gzip data is corrupt"


def zipped():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("model.mps", TEXTS["mps"])
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "fragment"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n* remark\n", "empty"),
        (gzip.compress(b""), "empty"),
        (bytes(100), "binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR;", "binary"),
        (b"\x93\x01\xf0;\x02\n", "binary"),
        (zipped(), "zip file"),
        (gzip.compress(gzip.compress(b"NAME")), "twice-compressed"),
        ("NAME\nROWS".encode("utf-16")[:-1], "UTF-16 text is damaged"),
        (b"<html><p>Not&nbsp;found</p></html>", "not an MPS or LP file"),
        (b"price,amount\n3,4\n", "not an MPS or LP file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_model(data, fragment):
    assert fragment in refusal(data).cause


def test_paths_that_lead_to_no_file(tmp_path):
    (tmp_path / "diet.mps").touch()
    with pytest.raises(InputError, match="directory"):
        read(tmp_path)
    with pytest.raises(InputError, match=r"no such file\n  did you mean 'diet.mps'"):
        read(tmp_path / "deit.mps")
    with pytest.raises(InputError, match=r"\\x1b.*no such file$"):
        read(tmp_path / "\x1b" / "diet.mps")


def test_stated_format_is_obeyed():
    assert "unknown section" in refusal(TEXTS["lp"], format="mps").cause
    assert "Minimize or Maximize" in refusal(TEXTS["mps"], format="lp").cause
    assert "colon" in refusal("max x\nst\nx <= 1\nend", format="lpsolve").cause
    with pytest.raises(OptionError):
        parse(TEXTS["lp"], format="csv")


def test_a_byte_that_windows_1252_lacks_stays_in_its_name():
    model = parse("min\n grün + 2 y\nst\n grün + y >= 1\nend".encode("cp437"))
    assert (model.column_names, model.c.tolist()) == (["gr\x81n", "y"], [1, 2])


def test_control_characters_stay_in_names_but_not_in_messages():
    model = parse("min\n a\x1b(B\nbounds\n a\x1b(B <= -1\nend")
    assert model.column_names == ["a\x1b(B"]
    assert "'a\\x1b(B'" in model.warnings[0]
    assert refusal("min\n x \x9b\ue000y").text == "x \\x9b\\ue000y"


def test_long_line_is_clipped_around_the_fault():
    terms = " + x" * 10_000
    error = refusal(f"min\n x{terms} oops{terms}\nend")
    assert "x oops + x" in error.text
    assert len(error.text) < 100


def endless(chunk):
    while True:
        yield chunk


@pytest.mark.parametrize(
    ("stream", "fragment"),
    [
        (lambda: Pipe(endless(b"x" * 4096)), ":1: error: the line is longer than the limit of 1"),
        (lambda: Pipe(endless(b"*" * 4095 + b"\n")), "larger than the limit"),
        (lambda: io.BytesIO(gzip.compress(b"\n" * (12 << 20))), "expands to more than"),
    ],
)
def test_limits_are_enforced_in_bounded_memory(stream, fragment, monkeypatch):
    monkeypatch.setattr(encoding, "MAX_LINE_BYTES", 1 << 20)
    monkeypatch.setattr(source, "SPOOL_BYTES", 1 << 20)
    monkeypatch.setattr(source, "MAX_TEXT_BYTES", 16 << 20)
    monkeypatch.setattr(source, "ANY_EXPANSION_BYTES", 8 << 20)
    monkeypatch.setattr(source, "MAX_EXPANSION", 100)
    stream = stream()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=fragment):
            read(stream)
        assert tracemalloc.get_traced_memory()[1] < 6 << 20
    finally:
        tracemalloc.stop()


def test_index_range_is_enforced(monkeypatch):
    monkeypatch.setattr(matrices, "MAX_INDEX", 300)
    assert "more than 300" in refusal("min\n" + "".join(f"+x{j}" for j in range(301))).cause


def test_importing_the_package_does_not_load_numpy():
    code = "import sys, pathfollow_cli.formats; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)

"""The Python of the README and the manual, each page's in turn in an interpreter of its own."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SNIPPET = re.compile(r"^```py\w*\n(.*?)^```", re.MULTILINE | re.DOTALL)
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("*/README.md")), *sorted(ROOT.glob("docs/*.md"))]
SNIPPETS = {page: SNIPPET.findall(page.read_text(encoding="utf-8")) for page in MANUAL}
PAGES = [page for page in MANUAL if SNIPPETS[page]]
# What the snippets that assert nothing themselves must have found, for the bakery model.
CLAIMS = {
    "README.md": "assert abs(solution.objective - 36) < 1e-6",
    "formats.md": "assert numpy.allclose([objective, *columns], [36, 2, 6])\n"
    "assert read('model.mps.gz').A.shape == read('model.lp').A.shape",
}


def python(*arguments, folder):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False, timeout=120)
    assert done.returncode == 0, done.stderr.decode()


def test_the_pages_with_snippets_are_found():
    expected = {"README.md", "formats.md", "lcp-and-l1.md", "modelling-tools.md", "python.md"}
    assert expected <= {page.name for page in PAGES}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_run(page, tmp_path):
    code = "\n".join([*SNIPPETS[page], CLAIMS.get(page.name, "")])
    assert "assert" in code
    shutil.copytree(ROOT / "netlib_samples", tmp_path / "netlib_samples")
    convert = "-m", "pathfollow_cli", "convert", "netlib_samples/bakery.mps"
    for name, *flags in (["model.lp"], ["form.npz", "--standard-form"]):
        if f'"{name}"' in code:
            python(*convert, name, *flags, folder=tmp_path)
    python("-c", code, folder=tmp_path)

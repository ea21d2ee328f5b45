"""What `make test-lowest` and `make test-newest` run on. It needs only the standard library.

python tests/versions.py pins     the lowest versions that pyproject.toml allows, as constraints
python tests/versions.py oldest   the oldest Python that it allows, on PATH or under pyenv
python tests/versions.py newest   the newest
"""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

# These serve neither the package nor its tests.
TOOL_EXTRAS = ("bench", "lint")
PYTHON_NAME = re.compile(r"python3(\.\d+)?")


def pins(tables):
    project = tables["project"]
    requirements = tables["build-system"]["requires"] + project["dependencies"]
    for extra, listed in project["optional-dependencies"].items():
        requirements += [] if extra in TOOL_EXTRAS else listed
    minimums = (re.match(r"([\w.-]+)[^;]*?>=\s*([\w.]+)", text) for text in requirements)
    return sorted({"==".join(minimum.groups()) for minimum in minimums if minimum})


def pythons(tables):
    """The paths of the interpreters that can make a venv for the package, oldest first."""
    least = tuple(map(int, tables["project"]["requires-python"].removeprefix(">=").split(".")))
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]
    paths = {path.resolve() for folder in folders for path in folder.glob("python3*")}
    question = "import ensurepip, sys; print(*sys.version_info[:3])"
    found = []
    for path in paths:
        if PYTHON_NAME.fullmatch(path.name) and os.access(path, os.X_OK):
            reply = subprocess.run([path, "-c", question], capture_output=True, check=False)
            found.append((tuple(map(int, reply.stdout.split())), str(path)))
    return [path for version, path in sorted(found) if version >= least]


if __name__ == "__main__":
    tables = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    match sys.argv[1:]:
        case ["pins"]:
            sys.stdout.write("\n".join(pins(tables)) + "\n")
        case ["oldest"]:
            sys.stdout.write(pythons(tables)[0] + "\n")
        case ["newest"]:
            sys.stdout.write(pythons(tables)[-1] + "\n")
        case _:
            sys.exit(__doc__)

"""Compiles every .pyx file in the package. PATHFOLLOW_CHECKED=1 turns bounds checks on."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("PATHFOLLOW_CHECKED") == "1"
# Cython's memoryview support is compiled once, into this module, rather than into each kernel.
SHARED = "pathfollow_cli._cyutility"
# `simd_void`, of _simd.pxd, also lands on pointers to methods, where it has no meaning.
GNU_FLAGS = ["-O0" if CHECKED else "-O3", "-g0", "-fno-math-errno", "-Wno-attributes"]
FLAGS = [] if os.name == "nt" else GNU_FLAGS
# Kernels whose storage grows without the GIL keep it in C++ vectors.
IN_CPP = ("editing.", "linalg.lu.", "linalg.sparse._scaled_matrix", "mip.", "simplex.")
JOBS = os.cpu_count() or 1


def kernel(path: Path) -> Extension:
    name = ".".join(path.with_suffix("").parts)
    return Extension(
        name,
        [path.as_posix()],
        extra_compile_args=FLAGS,
        language="c++" if name.removeprefix("pathfollow_cli.").startswith(IN_CPP) else "c",
        define_macros=[("_GLIBCXX_ASSERTIONS", None)] if CHECKED else [],
    )


kernels = [kernel(path) for path in sorted(Path("pathfollow_cli").rglob("*.pyx"))]
shared = Extension(SHARED, ["pathfollow_cli/_cyutility.c"], extra_compile_args=FLAGS)
build = "build/checked" if CHECKED else "build/fast"

# Cython's worker processes may import this file.
if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            [*kernels, shared],
            build_dir=f"{build}/c",
            nthreads=JOBS,
            shared_utility_qualified_name=SHARED,
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
                "auto_pickle": False,
                "show_performance_hints": not CHECKED,
            },
        ),
        options={"build": {"build_base": build}, "build_ext": {"parallel": JOBS}},
    )

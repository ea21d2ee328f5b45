"""The wall time and peak memory of one fresh process."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from dataclasses import dataclass
from pathlib import Path

LAUNCHER = Path(__file__).with_name("launch.py")


@dataclass(frozen=True)
class Finished:
    code: int
    seconds: float
    peak_bytes: int
    stdout: bytes
    stderr: str

    @property
    def timed_out(self):
        return self.code == -signal.SIGALRM

    @property
    def error_message(self):
        lines = self.stderr.strip().splitlines()
        errors = [line for line in lines if "error: " in line.lower()]
        return (errors or lines or [f"exit code {self.code}"])[-1]


def measure(command, deadline, *, cwd=None, environment=None):
    """Runs the command, with its output going to files, and ends it at the deadline."""
    with tempfile.TemporaryDirectory() as folder:
        stdout, stderr = Path(folder, "stdout"), Path(folder, "stderr")
        launcher = [sys.executable, "-I", "-S", LAUNCHER, deadline, stdout, stderr]
        code, seconds, peak = subprocess.check_output(
            [str(word) for word in launcher + command],
            cwd=cwd,
            env=os.environ | (environment or {}),
            stdin=subprocess.DEVNULL,
        ).split()
        errors = stderr.read_text(errors="replace")
        return Finished(int(code), float(seconds), int(peak), stdout.read_bytes(), errors)


def find_program(name):
    """The program in this interpreter's environment, or else on the PATH, or None."""
    return shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)


def available_cores():
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()

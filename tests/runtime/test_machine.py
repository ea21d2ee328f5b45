"""A container's limits, from files that stand for /proc/self and /sys/fs/cgroup."""

import math
import os

import pytest

from pathfollow_cli import Model, solve
from pathfollow_cli.runtime import cgroups, machine
from pathfollow_cli.runtime.threads import ThreadPool

V2 = "0::/a/b\n", "30 20 0:26 / {} rw shared:4 - cgroup2 cgroup2 rw\n"
V1 = (
    "4:memory:/a/b\n3:cpuset:/c\n2:cpu,cpuacct:/a\n0::/\n",
    "31 20 0:27 / {0}/memory rw - cgroup cgroup rw,memory\n"
    "32 20 0:28 / {0}/cpuset rw - cgroup cgroup rw,cpuset\n"
    "33 20 0:29 / {0}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
    "34 20 0:30 / {0}/unified rw - cgroup2 cgroup2 rw\n",
)
PART_OF_V1 = "4:memory:/docker/x/y\n", "31 20 0:27 /docker/x {} ro - cgroup cgroup rw,memory\n"


@pytest.fixture
def container(tmp_path, monkeypatch):
    def build(layout, files):
        process, mount = tmp_path / "self", tmp_path / "control groups"
        process.mkdir()
        (process / "cgroup").write_text(layout[0])
        (process / "mountinfo").write_text(layout[1].format(str(mount).replace(" ", r"\040")))
        for name, text in files.items():
            (mount / name).parent.mkdir(parents=True, exist_ok=True)
            (mount / name).write_text(f"{text}\n")
        monkeypatch.setattr(machine, "PROCESS", process)
        return process

    return build


@pytest.mark.parametrize(
    ("layout", "files", "memory", "cores"),
    [
        (V2, {"a/b/memory.max": 900, "a/b/cpu.max": "150000 100000"}, 900, 1.5),
        (V2, {"a/b/memory.max": 900, "a/memory.max": 700, "c/memory.max": 1}, 700, math.inf),
        (V2, {"a/b/cpu.max": "max 100000", "cpu.max": "300 100", "memory.max": "max"}, math.inf, 3),
        (V2, {"a/b/memory.max": "", "a/cpu.max": "1 0", "a/b/cpu.max": "7"}, math.inf, math.inf),
        (
            V1,
            {
                "memory/a/b/memory.limit_in_bytes": 2**63 - 4096,
                "memory/a/memory.limit_in_bytes": 500,
                "cpu/a/cpu.cfs_quota_us": -1,
                "cpu/a/cpu.cfs_period_us": 100,
                "cpu/cpu.cfs_quota_us": 50,
                "cpu/cpu.cfs_period_us": 100,
            },
            500,
            0.5,
        ),
        (PART_OF_V1, {"y/memory.limit_in_bytes": 300, "memory.limit_in_bytes": 400}, 300, math.inf),
        (("0::/../elsewhere\n", V2[1]), {"memory.max": 1}, math.inf, math.inf),
        (("nonsense\n", "nonsense\n"), {}, math.inf, math.inf),
    ],
)
def test_the_tightest_limit_of_the_groups_above_counts(container, layout, files, memory, cores):
    process = container(layout, files)
    assert (cgroups.memory_limit(process), cgroups.cpu_limit(process)) == (memory, cores)


def test_a_system_with_no_groups_has_no_limit(tmp_path):
    assert cgroups.memory_limit(tmp_path) == cgroups.cpu_limit(tmp_path) == math.inf


@pytest.mark.parametrize(("quota", "threads"), [(20, 1), (250, 3), (6400, 8)])
def test_the_default_threads_follow_the_quota(container, monkeypatch, quota, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    container(V2, {"a/cpu.max": f"{quota} 100"})
    assert ThreadPool().size == threads


@pytest.mark.skipif(not hasattr(os, "sysconf"), reason="needs the size of a page")
def test_a_factor_must_fit_beside_what_the_process_holds(container, rng, monkeypatch):
    monkeypatch.setattr(machine, "SMALL_REQUEST", 1000)
    model = Model(-rng.random(90), rng.random((60, 90)), row_upper=1)
    process = container(V2, {"a/memory.max": 1000 * os.sysconf("SC_PAGE_SIZE")})
    (process / "statm").write_text("9000 1100 200 0 0 0 0\n")
    assert solve(model).status == "optimal"
    (process / "statm").write_text("9000 1200 200 0 0 0 0\n")
    solution = solve(model)
    assert solution.status == "memory_limit"
    assert "could not allocate the factor" in solution.message

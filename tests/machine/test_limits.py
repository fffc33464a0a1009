import os
import resource

import pytest

import gm
from gm.cli import checks
from gm.machine import available_bytes, cgroups, limits, memory_bytes, usable_cores

GIB = 1 << 30


@pytest.fixture(autouse=True)
def machine(tmp_path, monkeypatch):
    """64 cores and 256 GiB. Returns a function that lays out its control groups."""

    def lay_out(membership, mounts, files):
        lines = [
            f"30 20 0:26 {root} {tmp_path}/{folder} rw shared:4 - {kind} cgroup rw,{options}"
            for root, folder, kind, options in mounts
        ]
        files = files | {"proc/self/cgroup": membership, "proc/self/mountinfo": "\n".join(lines)}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(cgroups, "PROC", tmp_path / "proc")
    monkeypatch.setattr(limits, "_machine_cores", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(resource, "getrlimit", lambda _: [resource.RLIM_INFINITY])
    monkeypatch.setattr(limits, "_physical_bytes", lambda: 256 * GIB)
    for name in ("_cpu_quotas", "_group_memory"):
        monkeypatch.setattr(limits, name, getattr(limits, name).__wrapped__)
    return lay_out


V2 = [("/", "v2", "cgroup2", "nsdelegate")]
V1 = [
    ("/", "cpuset", "cgroup", "cpuset"),
    ("/", "cpu", "cgroup", "cpu,cpuacct"),
    ("/", "memory", "cgroup", "memory"),
    *V2,
]
IN_V1 = "5:cpuset:/other\n4:cpu,cpuacct:/job/step\n3:memory:/job/step\n0::/"


def quota(group, microseconds):
    return {f"{group}/cpu.cfs_quota_us": microseconds, f"{group}/cpu.cfs_period_us": 100_000}


CASES = {
    "no limit": ("0::/a", V2, {"v2/a/cpu.max": "max 100000", "v2/a/memory.max": "max"}, 64, 256),
    "container": ("0::/", V2, {"v2/cpu.max": "250000 100000", "v2/memory.max": GIB}, 3, 1),
    "part of a core": ("0::/", V2, {"v2/cpu.max": "1000 100000", "v2/memory.high": GIB}, 1, 1),
    "more than there is": ("0::/", V2, {"v2/cpu.max": "99 1", "v2/memory.max": 999 * GIB}, 64, 256),
    "nested": (
        "0::/a/b:c",
        V2,
        {
            "v2/a/cpu.max": "200000 50000",
            "v2/a/b:c/cpu.max": "800000 100000",
            "v2/a/memory.max": 8 * GIB,
            "v2/a/b:c/memory.max": 2 * GIB,
            "v2/sibling/memory.max": GIB,
        },
        4,
        2,
    ),
    "outside the mount": ("0::/../a", V2, {"v2/memory.max": GIB, "a/memory.max": GIB}, 64, 256),
    "nonsense": ("0::/\n?", V2, {"v2/cpu.max": "5 0", "v2/memory.max": "-"}, 64, 256),
    "version 1": (
        IN_V1,
        V1,
        quota("cpu/job", 600_000)
        | quota("cpu/job/step", -1)
        | quota("cpu/other", 100_000)
        | {
            "memory/job/memory.limit_in_bytes": 3 * GIB,
            "memory/job/step/memory.limit_in_bytes": 9223372036854771712,
        },
        6,
        3,
    ),
    "version 1 in a container": (
        IN_V1,
        [("/job/step", r"c\040pu", "cgroup", "cpu"), ("/job/step", "memory", "cgroup", "memory")],
        quota("c pu", 200_000) | {"memory/memory.stat": f"hierarchical_memory_limit {5 * GIB}"},
        2,
        5,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_control_groups(machine, case):
    *layout, cores, gib = CASES[case]
    machine(*layout)
    assert (usable_cores(), memory_bytes()) == (cores, gib * GIB)


@pytest.mark.parametrize(
    ("variables", "cores", "gib"),
    [
        ({}, 64, 256),
        ({"CPUS_PER_TASK": "4", "CPUS_ON_NODE": "16", "MEM_PER_NODE": "2048"}, 4, 2),
        ({"CPUS_PER_TASK": "4", "CPUS_ON_NODE": "16", "MEM_PER_CPU": "2048"}, 4, 8),
        ({"CPUS_ON_NODE": "16", "MEM_PER_CPU": "1024"}, 16, 16),
        ({"MEM_PER_CPU": "1024"}, 64, 1),
        ({"CPUS_PER_TASK": "128", "MEM_PER_NODE": "0"}, 64, 256),
        ({"CPUS_PER_TASK": "", "CPUS_ON_NODE": "-1", "MEM_PER_NODE": "lots"}, 64, 256),
    ],
)
def test_slurm(monkeypatch, variables, cores, gib):
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert (usable_cores(), memory_bytes(), available_bytes()) == (cores, gib * GIB, gib * GIB)


@pytest.mark.parametrize(
    ("layout", "limit", "held"),
    [
        (("0::/job/step", V2), "v2/job/memory.max", f"anon {2 * GIB}\nfile {GIB}\nshmem {GIB}"),
        ((IN_V1, V1), "memory/job/memory.limit_in_bytes", f"rss 1\ntotal_rss {3 * GIB}"),
    ],
)
def test_what_the_rest_of_a_group_holds_is_not_available(machine, layout, limit, held):
    files = {limit: 8 * GIB, f"{limit.rpartition('/')[0]}/memory.stat": held}
    machine(*layout, files | {"proc/meminfo": f"MemAvailable:   {100 << 20} kB"})
    assert available_bytes() == 5 * GIB
    machine(*layout, {"proc/meminfo": f"MemAvailable:   {1 << 20} kB"})
    assert available_bytes() == GIB


def test_a_query_keeps_to_the_quota(machine):
    machine(*CASES["container"][:3])
    assert len(gm.match(gm.datasets.karate(), "triangle").run().stats.thread_seconds) == 3


def test_the_doctor_names_the_limits(machine, monkeypatch, tmp_path):
    def said():
        lines = checks._lines(checks._facts())
        return lines["threads"], lines["memory"]

    monkeypatch.setattr(checks, "backend_problem", lambda name: None)
    assert said() == ("64 (the whole machine)", "256.0 GiB (the whole machine)")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8))
    assert said()[0] == "8 (limited by the CPU affinity)"
    machine(*CASES["container"][:3])
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "512")
    assert said() == (
        f"3 (limited by {tmp_path}/v2/cpu.max)",
        "0.5 GiB (limited by SLURM_MEM_PER_NODE)",
    )

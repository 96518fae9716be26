"""Runs that cannot fit are refused early, and those that can are not. Each runs under a cap on memory and time."""

import re
import resource
import subprocess

import numpy as np
import pytest

MB = 10**6
# Stands in for a small machine, which a test cannot otherwise have.
SMALL_MACHINE = """
#include <stdlib.h>
#include <sys/sysinfo.h>
int sysinfo(struct sysinfo *info) {
    *info = (struct sysinfo){.totalram = atol(getenv("MACHINE_MB")), .mem_unit = 1000000};
    return 0;
}
"""


@pytest.fixture(autouse=True)
def unsanitized(sanitized):
    if sanitized:
        pytest.skip("ASan needs a vast address space, and holds on to freed memory")


def capped(megabytes, limit=resource.RLIMIT_AS, seconds=10):
    def cap():
        resource.setrlimit(limit, (megabytes * MB, megabytes * MB))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    return {"preexec_fn": cap, "env": {"OPENBLAS_NUM_THREADS": "1"}}


def peak_megabytes(program, arguments):
    """Through a small parent, since a child's peak starts from that of the process that forks it."""
    measure = "import os,sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
    command = ["/usr/bin/python3", "-Sc", measure, program, *map(str, arguments), "--no-output"]
    return 1024 * int(subprocess.check_output(command).split()[-1]) / MB


@pytest.fixture(scope="session")
def machine(tmp_path_factory):
    """machine(megabytes) gives the environment of a run on such a machine."""
    library = tmp_path_factory.mktemp("machine") / "machine.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", library], input=SMALL_MACHINE, text=True, check=True)
    return lambda megabytes: {"LD_PRELOAD": str(library), "MACHINE_MB": str(int(megabytes))}


@pytest.fixture
def box(rectangle_mesh):
    def arguments(cells, material="2"):
        mesh = rectangle_mesh(np.linspace(0, 2, cells + 1), np.linspace(0, 1, cells + 1))
        return [mesh, "--material", f"fill={material}"]

    return arguments


@pytest.mark.parametrize(("limit", "name"), [(resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")])
@pytest.mark.parametrize("demand", [("--order", 10), ("--order", 3, "--modes", 2000)])
def test_a_run_far_too_large_is_refused_before_it_starts(solve, box, limit, name, demand):
    run = solve(*box(60), *demand, status=1, **capped(1500, limit, seconds=2))
    assert re.search(
        rf"needs at least [\d.]+ [MG]B of memory, and ulimit {name} allows 1500 MB: use a coarser", run.stderr
    )


@pytest.mark.parametrize(
    ("cells", "material", "order"),
    [(70, "2", 1), (30, "2+0.1i", 2), (25, "eps:4+0.1i,0.3i,0,-0.3i,4,0,0,0,4", 2), (10, "2", 7)],
)
def test_the_estimate_is_from_half_to_all_of_the_true_peak(program, solve, box, machine, cells, material, order):
    libraries = peak_megabytes(program, box(2))
    arguments = [*box(cells, material), "--order", order, "--modes", 1]
    peak = peak_megabytes(program, arguments)
    assert len(solve(*arguments, env=machine(peak)).modes) == 1
    assert "the machine has" in solve(*arguments, status=1, env=machine(0.5 * (peak - libraries))).stderr


def test_every_cap_ends_in_the_answer_or_a_message(solve, box):
    """OpenBLAS would spin for ever on the caps that leave no room for its buffer."""
    arguments = [*box(16), "--modes", 1]
    right = solve(*arguments).neff
    statuses = []
    for megabytes in [*range(20, 135, 30), *range(135, 175, 2), 400]:
        run = solve(*arguments, status=None, **capped(megabytes, resource.RLIMIT_DATA))
        statuses.append(run.status)
        if run.status == 0:
            assert run.neff == pytest.approx(right, abs=1e-12)
        else:
            assert run.status == 1
            assert "memory" in run.stderr
    assert (statuses[0], statuses[-1]) == (1, 0)


@pytest.fixture
def corner(data):
    return [data / "corner.msh", "--material", "default=1", "--material", "square=2.5", "--modes", 1]


def test_a_tolerance_that_does_not_fit_gives_the_last_grid(solve, corner, machine):
    run = solve(*corner, "--tol", 1e-11, status=3, env=machine(14))
    assert re.search(r"a finer grid did not fit in memory \(the solve needs at least \d+ MB", run.stderr)
    assert abs(run.neff[0] - solve(*corner, "--tol", 1e-7).neff[0]) < run.modes[0]["neff_error"] + 1e-7


def test_workers_that_cannot_share_the_memory_take_turns(wgmode, box, machine):
    sweep = [*box(24), "--modes", 1, "--sweep", "wavelength=1.5:1.6:4", "--json", "--no-output", "-j", 4]
    roomy, tight = wgmode(*sweep), wgmode(*sweep, env=machine(24))
    assert "short of memory" not in roomy.stderr
    assert "going on with --jobs 2 for" in tight.stderr
    assert [point["modes"] for point in tight.json["points"]] == [point["modes"] for point in roomy.json["points"]]
    assert "the machine has 5 MB" in wgmode(*sweep, status=3, env=machine(5)).stderr


def test_counts_past_their_limits_are_refused(wgmode, box):
    assert "from 1 to 2000" in wgmode(*box(2), "--modes", 2001, status=2, **capped(500)).stderr
    grid = ["--sweep", "wavelength=1:2:4000", "--sweep", "fill.n=1:2:4000"]
    assert "at most 10000000 points" in wgmode(*box(2), *grid, status=2, **capped(500)).stderr

"""What `cmake --install` gives, and what a run loads."""

import json
import os
import subprocess


def test_an_installed_tree_works_after_a_move(installed, solve, data):
    arguments = [data / "strip.msh", "-m", "core=3.476", "-m", "clad=1.444", "-n", "1"]
    done = subprocess.run(
        [installed / "bin" / "wgmode", *arguments, "--json", "--no-output"],
        env=os.environ | {"LD_DEBUG": "libs"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert json.loads(done.stdout)["points"] == solve(*arguments).json["points"]
    assert f"calling init: {installed}/" in done.stderr
    assert (installed / "include" / "wgmode.h").is_file()


def test_a_msh_run_loads_no_gmsh_library(wgmode, data):
    """The loader's trace shows libraries that are opened later as well as those that are linked."""
    run = wgmode(data / "strip.msh", "-m", "core=3.476", "-m", "clad=1.444", env={"LD_DEBUG": "files"})
    assert "libumfpack" in run.stderr
    assert "libgmsh" not in run.stderr

"""What `cmake --install` and the .deb give, and what a run loads."""

import json
import os
import re
import shutil
import subprocess

import pytest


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
    assert all(path.startswith(f"{installed}/") for path in re.findall(r"calling init: (.*libwgmode.*)", done.stderr))
    assert (installed / "include" / "wgmode.h").is_file()


def test_a_msh_run_loads_no_gmsh_library(wgmode, data):
    """The loader's trace shows libraries that are opened later as well as those that are linked."""
    run = wgmode(data / "strip.msh", "-m", "core=3.476", "-m", "clad=1.444", env={"LD_DEBUG": "files"})
    assert "libm.so" in run.stderr
    assert "libgmsh" not in run.stderr


def test_a_program_with_the_archives_loads_none_of_their_shared_twins(wgmode, program):
    cache = (program.parent / "CMakeCache.txt").read_text()
    if "WGMODE_ARCHIVES_LINK:INTERNAL=1" not in cache or "WGMODE_STATIC_PROGRAM:BOOL=ON" not in cache:
        pytest.skip("the program is linked to the shared library")
    loaded = set(re.findall(r"file=(lib\w+)", wgmode("--version", env={"LD_DEBUG": "files"}).stderr))
    assert {"libc"} <= loaded <= {"libc", "libm", "libdl", "libpthread", "libmetis"}


def output_of(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, f"{command}:\n{done.stdout}{done.stderr}"
    return done.stdout


@pytest.fixture
def release(sanitized):
    if sanitized:
        pytest.skip("packages are tested in the build without sanitizers")


@pytest.fixture
def assert_solves(solve, tmp_path):
    """Runs the main job with the program under a prefix, on that prefix's own files, against the built program."""

    def check(prefix):
        program = prefix / "bin" / "wgmode"
        libraries = output_of("ldd", program)
        assert "libwgmode" not in libraries or f"=> {prefix}/" in libraries
        output_of(program, "example", "strip", cwd=tmp_path)
        for job in ["strip.geo", "-n", 1], [prefix / "share/wgmode/meshes/smf28.msh", "--neff-guess", 1.45, "-n", 1]:
            modes = json.loads(output_of(program, *job, "--json", cwd=tmp_path))["points"][0]["modes"]
            assert modes[0]["neff"] == pytest.approx(solve(*job).neff[0].real, abs=1e-9)
        assert {path.name for path in tmp_path.glob("*.hdf")} == {"strip.modes.hdf", "smf28.modes.hdf"}

    return check


def test_the_tree_is_whole_and_names_no_folder_of_its_making(installed, source, program):
    for name in (
        *("man/man1/wgmode.1", "bash-completion/completions/wgmode", "wgmode/meshes/strip.geo"),
        *("doc/wgmode/README.md", "doc/wgmode/docs/usage.md", "doc/wgmode/examples/strip.c"),
    ):
        assert (installed / "share" / name).is_file()
    (library,) = installed.rglob("libwgmode.so")
    assert "[libwgmode.so.1]" in output_of("readelf", "--dynamic", library)
    for path in [*installed.rglob("*.cmake"), *installed.rglob("*.pc")]:
        assert not any(str(folder) in path.read_text() for folder in (installed.parent, source, program.parent))


def assert_is_the_strip_example(example, folder):
    assert re.match(r"TE0  neff 2\.445", output_of(example, "strip.hdf", cwd=folder))


@pytest.mark.usefixtures("release")
def test_a_project_links_through_find_package(installed, tmp_path):
    shutil.copy(installed / "share/doc/wgmode/examples/strip.c", tmp_path)
    manual = (installed / "share/doc/wgmode/docs/install.md").read_text(encoding="utf-8")
    (project,) = re.findall(r"```cmake\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "CMakeLists.txt").write_text(project)
    output_of("cmake", "-S", ".", "-B", "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={installed}", cwd=tmp_path)
    output_of("cmake", "--build", "build", cwd=tmp_path)
    assert f"=> {installed}/" in output_of("ldd", tmp_path / "build" / "strip")
    assert_is_the_strip_example("build/strip", tmp_path)


@pytest.mark.usefixtures("release")
def test_a_program_links_through_pkg_config(installed, wgmode, tmp_path):
    (file,) = installed.rglob("wgmode.pc")

    def ask(*questions):
        return output_of("pkg-config", *questions, "wgmode", env=os.environ | {"PKG_CONFIG_PATH": file.parent}).split()

    assert ask("--modversion") == wgmode("--version").stdout.split()[1:]
    flags = [*ask("--cflags", "--libs"), f"-Wl,-rpath,{ask('--variable=libdir')[0]}"]
    output_of("cc", installed / "share/doc/wgmode/examples/strip.c", *flags, "-o", "strip", cwd=tmp_path)
    assert_is_the_strip_example("./strip", tmp_path)


@pytest.mark.usefixtures("release")
def test_the_deb_runs_and_depends_on_all_that_it_loads(program, assert_solves, tmp_path):
    """It is unpacked, not installed, so the system stays as it is."""
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("no Debian tools")
    output_of("cpack", "--config", program.parent / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (deb,) = tmp_path.glob("wgmode_*.deb")
    output_of("dpkg-deb", "--extract", deb, tmp_path / "root")
    assert_solves(tmp_path / "root" / "usr")

    depends = set(re.findall(r"(?:^|[,|] )([\w.+-]+)", output_of("dpkg-deb", "--field", deb, "Depends")))
    assert "fonts-dejavu-core" in depends
    # The library holds the name of each that it links or opens.
    (library,) = (tmp_path / "root").rglob("libwgmode.so")
    names = {name.decode() for name in re.findall(rb"lib[\w+-]+\.so(?:\.\d+)+", library.read_bytes())}
    assert {"libmuparser", "libgmsh", "libumfpack"} <= {name.split(".")[0] for name in names}
    for name in names - {"libwgmode.so.1"}:
        owners = re.findall(r"^[\w.+-]+", output_of("dpkg-query", "--search", f"*/{name}"), re.MULTILINE)
        assert depends & {*owners, name}, name


@pytest.mark.usefixtures("release")
def test_an_install_from_a_git_url_runs_without_its_source(source, assert_solves, tmp_path):
    """It builds the last commit, without optimisation to save time, and with a program that loads the library."""
    if not (source / ".git").exists():
        pytest.skip("the source is not a git checkout")
    clone = tmp_path / "clone"
    output_of("git", "clone", "--depth=1", source.as_uri(), clone)
    options = ["-DCMAKE_BUILD_TYPE=None", "-DWGMODE_STATIC_PROGRAM=OFF"]
    output_of("cmake", "-S", ".", "-B", "build", "-G", "Ninja", *options, cwd=clone)
    output_of("cmake", "--build", "build", "--parallel", len(os.sched_getaffinity(0)), cwd=clone)
    output_of("cmake", "--install", "build", "--prefix", tmp_path / "prefix", cwd=clone)
    shutil.rmtree(clone)
    assert_solves(tmp_path / "prefix")

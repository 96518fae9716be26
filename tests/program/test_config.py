"""--config."""

import pytest

CONFIG = """# A strip
wavelength: 1310nm
material:
  core: uniaxial:3.4,3.3
  clad: SiO2
axis: {core: [1, 0, 0]}
pmc: [left, right]
modes: 2
csv: true
quiet: no
no-output: true
"""
FLAGS = "-w 1310nm -m core=uniaxial:3.4,3.3 -m clad=SiO2 --axis core=1,0,0 --pmc left --pmc right -n 2 --csv"


@pytest.fixture
def config(tmp_path):
    def write(text):
        (tmp_path / "run.yml").write_text(text, encoding="utf-8")
        return "-c", "run.yml"

    return write


@pytest.mark.parametrize(
    ("typed", "replaced"),
    [
        ("", ""),
        ("-w 1.5", "-w 1310nm"),
        ("--frequency 200THz", "-w 1310nm"),
        ("-m clad=1", "-m clad=SiO2"),
        ("-m 2=1", "-m clad=SiO2"),
        ("--pec left", "--pmc left"),
        ("--pmc top", ""),
        ("--json", "--csv"),
    ],
)
def test_a_config_is_its_flags_and_the_command_line_wins(wgmode, config, data, tmp_path, typed, replaced):
    run = wgmode(*typed.split(), *config(f"{CONFIG}input: {data / 'strip.msh'}\n"))
    assert not list(tmp_path.glob("*.hdf"))
    assert run.stdout == wgmode(data / "strip.msh", *FLAGS.replace(replaced, "").split(), *typed.split()).stdout


def test_the_input_the_parameters_and_the_output_can_be_overridden(wgmode, config, data, tmp_path):
    options = config("input: other.geo\nset: [w=0.4, h=0.3]\nmaterial: [core=3, clad=1]\nno-output: true\n")
    run = wgmode(data / "strip.geo", *options, "--set", "w=0.6", "-o", "kept.hdf")
    assert (tmp_path / "kept.hdf").exists()
    assert run.stdout == wgmode(data / "strip.geo", "--set=w=0.6", "--set=h=0.3", "-mcore=3", "-mclad=1").stdout


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("modes: 2\nwavelenght: 1", "run.yml, line 2: 'wavelenght' is no option"),
        ("modes: 2\nwavelength: 1,55", "run.yml, line 2: wavelength: "),
        ("wavelength: [1.3, 1.5]", "one value, not a list"),
        ("wavelength:", "needs a plain value"),
        ("output: null", "needs a plain value"),
        ("material: {core: {n: 3}}", "needs a plain value"),
        ("pec: &a [*a]", "something that holds it"),
        ("json: 1", "true or false"),
        ("json: true\ncsv: true", "not both"),
        ("modes: 2\nmodes: 3", "line 2: 'modes' is there twice"),
        ("material: {core: 3, core: 2}", "keep one"),
        ("config: run.yml", "belongs on the command line"),
        ("modes: 2\n---\nmodes: 3", "second document"),
        ("- modes", "expected lines"),
        ("modes: 2\n\tjson: true", "line 2: this is not YAML"),
    ],
)
def test_a_faulty_config_is_status_2(wgmode, config, data, text, words):
    assert words in wgmode(data / "strip_named.msh", *config(text), status=2).stderr


def test_an_empty_config_is_none_and_a_missing_one_status_1(solve, config, data):
    mesh = data / "strip_named.msh"
    assert solve(mesh, *config("# nothing\n")).stdout == solve(mesh).stdout
    assert "missing.yml" in solve(mesh, "-c", "missing.yml", status=1).stderr

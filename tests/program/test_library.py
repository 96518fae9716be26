"""The material library and refractiveindex.info files."""

import csv
import io
import re

import numpy as np
import pytest

L = 1.3
# The coefficients, and n at L by the database's definition.
FORMULAS = {
    1: ("0.1 0.7 0.07 0.9 9.9", np.sqrt(1.1 + 0.7 * L**2 / (L**2 - 0.07**2) + 0.9 * L**2 / (L**2 - 9.9**2))),
    2: ("0.1" + " 0" * 14 + " 0.7 0.07", np.sqrt(1.1 + 0.7 * L**2 / (L**2 - 0.07))),
    3: ("2.2 -0.01 2 0.02 -2", np.sqrt(2.2 - 0.01 * L**2 + 0.02 / L**2)),
    4: (
        "4 0.2 1 0.3 2 0.1 2 0.5 1 -0.01 2",
        np.sqrt(4 + 0.2 * L / (L**2 - 0.09) + 0.1 * L**2 / (L**2 - 0.5) - 0.01 * L**2),
    ),
    5: ("1.8 6E-3 -2 5e-4 -4", 1.8 + 6e-3 / L**2 + 5e-4 / L**4),
    6: ("6e-5 0.03 144", 1 + 6e-5 + 0.03 / (144 - L**-2)),
    7: (
        "3.4 0.1 0.01 -2e-3 1e-4 1e-5",
        3.4 + 0.1 / (L**2 - 0.028) + 0.01 / (L**2 - 0.028) ** 2 - 2e-3 * L**2 + 1e-4 * L**4 + 1e-5 * L**6,
    ),
    8: ("0.45 0.1 0.07 -1e-3", np.sqrt(3 / (0.55 - 0.1 * L**2 / (L**2 - 0.07) + 1e-3 * L**2) - 2)),
    9: ("2.5 0.02 0.03 0.04 1.5 0.9", np.sqrt(2.5 + 0.02 / (L**2 - 0.03) + 0.04 * (L - 1.5) / ((L - 1.5) ** 2 + 0.9))),
}


def formula(number, coefficients):
    return f"  - type: formula {number}\n    wavelength_range: 0.5 2\n    coefficients: {coefficients}\n"


def table(columns, rows):
    return f"  - type: tabulated {columns}\n    data: |\n" + "".join(f"        {' '.join(map(str, r))}\n" for r in rows)


@pytest.fixture
def material(tmp_path):
    def write(*entries):
        (tmp_path / "own.yml").write_text("DATA:\n" + "".join(entries), encoding="utf-8")
        return "own.yml"

    return write


@pytest.fixture
def look_up(wgmode):
    return lambda name, wavelength: wgmode("materials", name, "-w", wavelength, "--json").json["materials"][0]


@pytest.mark.parametrize("number", FORMULAS)
def test_each_formula(look_up, material, number):
    coefficients, n = FORMULAS[number]
    assert look_up(material(formula(number, coefficients)), L)["n"] == pytest.approx(n, rel=1e-14)


def test_an_absent_term_has_no_pole(look_up, material):
    assert look_up(material(formula(4, "4 0.2 0 0.5 1")), 1)["n"] == pytest.approx(np.sqrt(4.4), rel=1e-14)


def test_a_table_has_the_derivatives_of_its_formula(solve, material, rectangle_mesh):
    mesh = rectangle_mesh(np.linspace(0, 4, 3), np.linspace(0, 2, 3))
    options = mesh, "--walls", "pec", "-n", 1, "--dispersion", "-m", "fill=own.yml", "-w"
    wavelengths = 1, 1.3, 1.307, 2  # an end, a row, between rows, and the other end
    material(formula(5, "1.5 0.1 -2"))
    exact = [solve(*options, w).modes[0] for w in wavelengths]
    material(table("n", [(w, 1.5 + 0.1 / w**2) for w in np.linspace(2, 1, 101)]))
    for wavelength, mode in zip(wavelengths, exact, strict=True):
        run = solve(*options, wavelength)
        assert run.modes[0]["group_index"] == pytest.approx(mode["group_index"], abs=2e-5)
        assert run.modes[0]["dispersion_ps_per_nm_km"] == pytest.approx(mode["dispersion_ps_per_nm_km"], rel=3e-3)
        assert ["last digits" in text for text in run.json["warnings"]] == [True]


def test_tables_of_k(look_up, material):
    edge = table("k", [(1, 1e-2), (1.1, 1e-4), (1.2, 1e-6), (1.3, 1e-8)])
    found = look_up(material(formula(5, "1.5"), edge), 1.25)
    assert (found["n"], found["k"]) == (1.5, pytest.approx(1e-7))
    found = look_up(material(edge, table("n", [(1, 2), (2, 3)])), 1.1)
    assert (found["n"], found["k"]) == pytest.approx((2.1, 1e-4))
    name = material(table("nk", [(1, 2, 1), (1.1, 2, 0), (1.2, 2.1, 0), (1.2, 2.3, 0), (1.5, 3, 0)]))
    assert [look_up(name, w)["k"] for w in (1, 1.15, 1.3)] == [1, 0, 0]
    assert look_up(name, 1.2)["n"] == pytest.approx(2.2)


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ([formula(10, "1")], "line 2: the type 'formula 10'"),
        ([formula(1, "1,5")], "line 2: this looks like a decimal comma"),
        ([formula(8, "1 2 3 4 5")], "more coefficients"),
        ([formula(1, "1"), formula(1, "1")], "line 5: n is given a second time"),
        (["  - type: formula 1\n    coefficients: 1\n"], "wavelength_range"),
        ([table("nk", [(1, 2, 0), (2, 2)])], "line 5: each row"),
        ([table("n", [(1, "nan")])], "line 4: each row"),
        ([table("n", [])], "empty"),
        ([table("k", [(1, 2)])], "gives no n"),
        ([table("n2", [(1, 2)])], "tabulated n2"),
        (["  - [\n"], "not YAML"),
        ([], "no list called DATA"),
    ],
)
def test_a_faulty_file_is_status_1(wgmode, material, entries, words):
    assert words in wgmode("materials", material(*entries), status=1).stderr


def test_the_list_in_each_format(wgmode):
    listed = wgmode("materials", "--json").json["materials"]
    names = {"air", "water", "Si", "SiO2", "Si3N4", "LiNbO3", "Al2O3", "AlN", "GaAs", "InP", "Ge", "Au", "Ag"}
    assert {row["name"] for row in listed} == names
    assert [row["name"] for row in listed if not row["in_range"]] == ["Ge"]
    rows = list(csv.DictReader(io.StringIO(wgmode("materials", "--csv").stdout)))
    assert [(r["name"], float(r["n"]), r["source"]) for r in rows] == [(r["name"], r["n"], r["source"]) for r in listed]
    text = wgmode("materials").stdout
    assert all(row["source"] in text and f"{row['n']:.5f}" in text for row in listed)
    assert "SiO2" in wgmode("materials", "glass", status=2).stderr
    assert "takes no --order" in wgmode("materials", "--order", 2, status=2).stderr


@pytest.mark.parametrize(
    ("name", "wavelength", "n", "k"),
    [
        ("si", 1.3, 3.5016, 0),
        ("Silicon", 1.55, 3.4757, 0),
        ("SiO2", 0.5876, 1.4585, 0),
        ("LiNbO3-o", 1.55, 2.2111, 0),
        ("LiNbO3-e", 1.55, 2.1376, 0),
        ("H2O", 1.4, 1.321, 1.38e-4),
        ("Au", 1.61, 0.56, 11.21),
        ("Ag", 0.6168, 0.06, 4.152),
        ("air", "3cm", 1, 0),
    ],
)
def test_library_values(look_up, name, wavelength, n, k):
    found = look_up(name, wavelength)
    assert (found["n"], found["k"], found["in_range"]) == (pytest.approx(n, abs=5e-5), pytest.approx(k), True)


def test_the_database_samples(look_up, shared):
    twins = {"SiO2_Malitson": "SiO2", "Si3N4_Luke": "Si3N4", "GaAs_Skauli": "GaAs", "LiNbO3_Zelmon-e": "LiNbO3-e"}
    twins |= {"H2O_Hale": "water", "Au_Johnson": "Au", "Ag_Johnson": "Ag"}
    for path in (shared / "materials").glob("*.yml"):
        found = look_up(path, 1.31)
        assert 0 < look_up(path, np.sqrt(found["min_um"] * found["max_um"]))["n"] < 6
        assert "<" not in found["source"]
        if path.stem in twins:
            twin = look_up(twins[path.stem], 1.31)
            assert all(found[key] == twin[key] for key in ("n", "k", "min_um", "max_um"))
    for wavelength, n in re.findall(r"^ +([\d.]+) ([\d.]+)$", (shared / "materials/Si_Li-293K.yml").read_text(), re.M):
        assert look_up("Si", wavelength)["n"] == pytest.approx(float(n), abs=5e-5)


def test_a_region_named_after_a_material_has_its_dispersion(solve, look_up, rectangle_mesh):
    mesh = rectangle_mesh(np.linspace(0, 1, 3), np.linspace(0, 0.5, 3), lambda x, y: "si")
    run, silicon = solve(mesh, "--walls", "pec", "-n", 1, "--order", 6, "-w", 1.31), look_up("Si", 1.31)
    neff = np.sqrt(silicon["n"] ** 2 - (1.31 / 2) ** 2)
    assert run.neff == pytest.approx(neff, abs=1e-10)
    assert run.modes[0]["group_index"] == pytest.approx(silicon["n"] * silicon["group_index"] / neff, abs=1e-8)
    assert run.json["warnings"] == []


def test_a_crystal_needs_its_axis(solve, look_up, rectangle_mesh):
    options = rectangle_mesh(np.linspace(0, 1, 3), np.linspace(0, 0.4, 3)), "--walls", "pec", "-n", 1, "--order", 6
    assert "--axis" in solve(*options, "-m", "fill=LiNbO3", status=1).stderr
    for axis, ray in ("0,1,0", "e"), ("1,0,0", "o"):
        run = solve(*options, "-m", "fill=LiNbO3", "--axis", f"fill={axis}")
        assert run.neff**2 == pytest.approx(look_up(f"LiNbO3-{ray}", 1.55)["n"] ** 2 - 0.775**2, abs=1e-9)


def test_a_run_outside_a_range_says_so(solve, material, rectangle_mesh):
    options = rectangle_mesh(np.linspace(0, 4, 3), np.linspace(0, 2, 3)), "--walls", "pec", "-n", 1, "-m"
    assert "range of Si, 1.2 to 14 um" in solve(*options, "fill=Si", "-w", 1).json["warnings"][0]
    assert "end of its table" in solve(*options, "fill=Au", "-w", 3).json["warnings"][0]
    assert "outside its range" in solve(*options, "fill=SiO2", "-w", 9, status=1).stderr
    name = material(formula(5, "1.5"), table("k", [(0.5, 0.1), (1, 0.1)]))
    run = solve(*options, f"fill={name}")
    assert "range of k" in run.json["warnings"][0]
    assert run.neff.imag == 0

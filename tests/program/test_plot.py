"""Pictures, read back from their pixels and their SVG."""

import os
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

SVG = "{http://www.w3.org/2000/svg}"
METAL = ["--walls", "pec", "-m", "fill=1", "-w", "1", "--order", "5"]


@pytest.fixture
def box(rectangle_mesh):
    """A metal guide of 2 by 0.8 um. Its first modes have Ey = sin(m pi x / 2)."""
    return [rectangle_mesh([0, 0.5, 1, 1.5, 2], [0, 0.4, 0.8]), *METAL]


@pytest.fixture
def draw(wgmode, tmp_path):
    """Draws r.hdf, and gives the first panel's pixels, or the root of the SVG."""

    def run(*options, name="p.png"):
        wgmode("plot", "r.hdf", "-o", name, "--dpi", 100, *options)
        return first_panel(tmp_path / name) if name.endswith("png") else ET.parse(tmp_path / name).getroot()

    return run


def first_panel(path):
    pixels = np.asarray(Image.open(path).convert("RGB")).astype(float)
    parts = ndimage.find_objects(ndimage.label(ndimage.binary_opening(pixels.min(2) < 253, np.ones((4, 4))))[0])
    panel = next(pixels[part] for part in parts if min(pixels[part].shape[:2]) > 40)
    return panel[1:-1, 1:-1]  # the frame reaches one pixel out


def level(pixels):
    """The place in the map for intensities, from the lightness in Oklab."""
    linear = np.where(pixels <= 10.3, pixels / 255 / 12.92, ((pixels / 255 + 0.055) / 1.055) ** 2.4)
    cones = np.array([[0.41222, 0.53633, 0.05145], [0.21190, 0.68070, 0.10740], [0.08830, 0.28172, 0.62998]])
    return (np.cbrt(linear @ cones.T) @ [0.21045, 0.79362, -0.00407] - 0.16) / 0.81


def middle_row(panel):
    """Its places from 0 to 1 and its pixels, away from the frame."""
    count = panel.shape[1]
    return ((np.arange(count) + 0.5) / count)[3:-3], panel[len(panel) // 2, 3:-3]


def strokes(root, width):
    """The colour of each path with that width, and its pieces as arrays of points."""
    for path in root.iter(f"{SVG}path"):
        style = ";".join([path.get("style", ""), *(f"{key}:{value}" for key, value in path.items()), ""])
        if f"stroke-width:{width};" in style:
            colour = np.array(re.search(r"stroke:rgb\((.*?)\)", style)[1].replace("%", "").split(","), float)
            pieces = [np.array(re.findall(r"-?[\d.]+", piece), float) for piece in path.get("d").split("M")[1:]]
            yield colour, [piece.reshape(-1, 2) for piece in pieces]


def glyphs(root):
    return next(pieces for colour, pieces in strokes(root, 0.5) if colour.min() == 100)


def links(root):
    """The ends of the lines of a sweep, as [link, end, axis]."""
    return np.array([pieces[0] for _, pieces in strokes(root, 1.2)])


def test_the_colours_are_the_exact_field(wgmode, box, draw):
    wgmode(*box, "-n", 2, "-o", "r.hdf")
    x, row = middle_row(draw("--no-arrows"))
    assert level(row) == pytest.approx(np.sin(np.pi * x) ** 2, abs=0.008)
    x, row = middle_row(draw("--no-arrows", "--mode", 1, "--quantity", "E", "--window", "0:0.5,0.2:0.6"))
    assert level(row) == pytest.approx(np.sin(np.pi * x / 2), abs=0.008)
    x, row = middle_row(draw("--no-arrows", "--log"))
    assert level(row) == pytest.approx(1 + np.log10(np.sin(np.pi * x) ** 2) / 6, abs=0.008)


def test_a_signed_component_is_red_and_blue_about_white(wgmode, box, draw, tmp_path):
    wgmode(*box, "-n", 1, "-o", "r.hdf")
    x, row = middle_row(draw("--no-arrows", "--quantity", "Hz"))
    assert 0.16 + 0.81 * level(row) == pytest.approx(0.98 - 0.53 * abs(np.cos(np.pi * x)), abs=0.008)
    redness = row[:, 0] - row[:, 2]
    assert redness[0] * redness[-1] < -(100**2)
    chosen = (tmp_path / "p.png").read_bytes()
    draw("--no-arrows", "--quantity", "Hz_im")
    assert (tmp_path / "p.png").read_bytes() == chosen


def test_the_jump_at_an_interface_is_sharp(wgmode, rectangle_mesh, draw):
    """Between plates, a slow wave has one Dx in both layers."""
    mesh = rectangle_mesh([0, 0.5, 1], [0, 1], lambda x, y: "fill" if x < 0.5 else "dense")
    walls = ["--walls", "pec", "--pmc", "top", "--pmc", "bottom"]
    wgmode(mesh, *walls, "-m", "fill=1", "-m", "dense=2", "-w", 100, "-n", 1, "-o", "r.hdf")
    x, row = middle_row(draw("--no-arrows", "--quantity", "Ex_abs"))
    away = abs(x - 0.5) > 0.008  # under two pixels, for the outline
    assert level(row)[away] == pytest.approx(np.where(x < 0.5, 1, 0.25)[away], abs=0.008)


def test_mirror_images_are_drawn(wgmode, box, rectangle_mesh, draw):
    wgmode(*box, "-n", 1, "-o", "r.hdf")
    whole = draw("--no-arrows")
    half = rectangle_mesh([0, 0.5, 1], [0, 0.4, 0.8])
    wgmode(half, *METAL, "--pmc", "right", "--mirror", "right", "-n", 1, "-o", "r.hdf")
    assert abs(draw("--no-arrows") - whole).max() <= 2


def test_a_fibre_is_framed_and_round_and_its_circular_mode_has_ellipses(wgmode, source, draw):
    gyrotropic = "core=eps:2.14,0.002i,0,-0.002i,2.14,0,0,0,2.14"
    wgmode(source / "meshes" / "smf28.msh", "-m", gyrotropic, "-n", 1, "-o", "r.hdf")
    levels = level(draw("--no-arrows"))[3:-3, 3:-3]
    assert 0.05 < np.mean(levels > 0.5) < 0.3
    assert max(levels[0].max(), levels[:, 0].max()) < 0.02
    root = draw("--window=-8:8,-8:8", name="p.svg")
    rim = np.concatenate(next(strokes(root, 0.4))[1])
    radii = np.hypot(*(rim - (rim.min(0) + rim.max(0)) / 2).T)
    assert len(rim) > 80
    assert radii == pytest.approx(41, abs=0.2)  # 4.1 um, at 10 points to the um
    ellipses = glyphs(root)[::2]
    assert len(ellipses) > 20
    for ellipse in ellipses:
        radii = np.hypot(*(ellipse - ellipse[:-1].mean(0)).T)
        assert radii.min() > 0.9 * radii.max()


def test_arrows_follow_the_field_at_one_instant(wgmode, box, draw):
    wgmode(*box, "-n", 2, "-o", "r.hdf")
    shafts = np.array(glyphs(draw("--mode", 1, name="p.svg"))[::2])
    steps, x = shafts[:, 1] - shafts[:, 0], shafts[:, 0, 0]
    assert abs(steps[:, 0]).max() < 0.02
    assert abs(np.sum(np.sign(steps[:, 1]) * np.sign(x - x.mean()))) == len(shafts) > 30


def test_only_the_fields_are_images(wgmode, box, draw, tmp_path):
    wgmode(*box, "-n", 2, "-o", "r.hdf", "--plot", "run.PDF")
    pdf = (tmp_path / "run.PDF").read_bytes()
    assert pdf.startswith(b"%PDF")
    assert pdf.count(b"/Subtype /Image") == 2
    assert b"/FontFile" in pdf
    wgmode("plot", "r.hdf", "-o", "saved.pdf")
    assert (tmp_path / "saved.pdf").read_bytes() == pdf
    root = draw("--mesh", name="p.svg")
    assert len(list(root.iter(f"{SVG}image"))) == 2
    assert len(list(strokes(root, 0.15))) == 16


def test_a_sweep_has_a_line_for_each_track_with_gaps(wgmode, box, draw):
    """neff^2 = n^2 - (m / 4)^2."""
    indices = np.array([1, 1.5, 2, 3])
    wgmode(*box, "-n", 2, "--sweep", "fill.n=3,2,1.5,1", "-o", "r.hdf")
    ends = links(draw(name="p.svg"))
    neff = np.sqrt(indices**2 - np.array([[1 / 16], [1 / 4]]))
    assert np.corrcoef(ends[:, 0, 0], np.tile(indices[:-1], 2))[0, 1] > 1 - 1e-6
    assert np.corrcoef(ends[:, 1, 1], neff[:, 1:].ravel())[0, 1] < -1 + 1e-6
    ends = links(draw("--log", "--mode", 1, name="p.svg"))
    assert np.corrcoef(ends[:, 1, 1], np.log(neff[1, 1:]))[0, 1] < -1 + 1e-6
    assert len(links(draw("--quantity", "power_fraction.fill", name="p.svg"))) == 6

    wgmode(*box, "-n", 1, "--sweep", "bend-radius=-4,-3,-1,3,4", "-o", "r.hdf", "--plot", "run.svg", status=3)
    ends = links(draw(name="p.svg"))
    assert len(ends) == 2
    assert ends[1, 0, 0] - ends[0, 1, 0] == pytest.approx(6 * (ends[0, 1, 0] - ends[0, 0, 0]), rel=1e-3)


def test_a_shard_draws_its_own_points(wgmode, box, draw):
    wgmode(*box, "-n", 2, "--sweep", "fill.n=1:2:6", "--shard", "2/2", "-o", "r.hdf")
    assert len(links(draw(name="p.svg"))) == 4
    assert draw("--point", 5, "--mode", 0).size > 0
    assert "3 to 5" in wgmode("plot", "r.hdf", "-o", "p.png", "--point", 0, status=2).stderr


def test_a_result_without_modes_shows_its_mesh(wgmode, data, tmp_path):
    empty = [data / "strip_named.msh", "-m", "core=1.2", "-n", "all"]
    assert "No modes" in wgmode(*empty, "-o", "r.hdf", "--plot", "p.png").stdout
    assert first_panel(tmp_path / "p.png").min() < 150  # the sides of the triangles
    assert "no modes" in wgmode("plot", "r.hdf", "-o", "q.png", "--mode", 0, status=1).stderr
    assert "nothing to draw" in wgmode(*empty, "--sweep", "core.n=1.1,1.2", "--plot", "q.png", status=1).stderr
    assert not (tmp_path / "q.png").exists()


def test_lines_are_coloured_by_te_fraction(wgmode, box, draw):
    wgmode(*box, "-n", 3, "--sweep", "fill.n=1,2", "-o", "r.hdf")
    colours = np.array([colour for colour, _ in strokes(draw(name="p.svg"), 1.2)])
    assert level(2.55 * colours) == pytest.approx([0.1, 0.1, 0.75], abs=0.005)


def test_a_grid_is_a_map_or_panels_and_a_point_has_fields(wgmode, rectangle_mesh, draw):
    mesh = rectangle_mesh([0, 1, 2], [0, 0.8])
    wgmode(mesh, *METAL, "-n", 1, "--sweep", "wavelength=1:3:7", "--sweep", "fill.n=1:2:7", "-o", "r.hdf")
    tiles = level(draw())
    centres = [((np.arange(7) + 0.5) * size / 7).astype(int) for size in tiles.shape]
    neff = np.sqrt(np.linspace(2, 1, 7)[:, None] ** 2 - (np.linspace(1, 3, 7) / 4) ** 2)
    assert tiles[np.ix_(*centres)] == pytest.approx((neff - neff.min()) / np.ptp(neff), abs=0.008)
    assert len(links(draw("--against", "fill.n", name="p.svg"))) == 7 * 6
    x, row = middle_row(draw("--point", 48, "--no-arrows"))
    assert level(row) == pytest.approx(np.sin(np.pi * x) ** 2, abs=0.008)


def test_names_may_hold_any_bytes(wgmode, rectangle_mesh, tmp_path):
    name = os.fsdecode(b"<a&%s\xff\x02\xef\xbf\xbf\xef\xb7\x90.msh")
    mesh = rectangle_mesh([0, 1, 2], [0, 0.8], name=name)
    for ending in "png", "svg", "pdf":
        wgmode(mesh, *METAL, "-n", 1, "--no-output", "--plot", f"p.{ending}", errors="replace")
    assert level(first_panel(tmp_path / "p.png")).max() > 0.99
    assert len(list(ET.parse(tmp_path / "p.svg").iter(f"{SVG}image"))) == 1


@pytest.mark.parametrize("sweep", [[], ["--sweep", "fill.n=1,2"]])
@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--plot", "p.jpg"], 2, ".png, .svg or .pdf"),
        (["--plot", "absent/p.png"], 1, "create its folder"),
        (["--plot", "p.png", "-o", "p.png"], 2, "the result is an HDF5 file"),
    ],
)
def test_a_bad_picture_is_refused_before_the_solve(wgmode, box, tmp_path, sweep, options, status, words):
    run = wgmode(*box, *sweep, *options, status=status)
    assert words in run.stderr
    assert not run.stdout
    assert list(tmp_path.iterdir()) == [box[0]]


def test_a_refusal_leaves_the_earlier_picture(wgmode, box, tmp_path):
    wgmode(*box, "-n", 1, "-o", "r.hdf")
    wgmode(*box, "-n", 1, "--sweep", "fill.n=1,2", "-o", "s.hdf")
    (tmp_path / "p.png").write_text("earlier")
    for arguments, words in [
        ("r.hdf --quantity Eq", "choose intensity"),
        ("r.hdf --mode 1", "mode 1"),
        ("r.hdf --window 5:6,0:1", "misses the guide"),
        ("r.hdf --against w", "curves of a sweep"),
        ("r.hdf --dpi 5", "pixels per inch"),
        ("s.hdf --mesh", "--point"),
        ("s.hdf --quantity Ex", "--point"),
        ("s.hdf --quantity loss", "loss_db_per_cm"),
        ("s.hdf --quantity loss_db_per_cm --log", "nowhere positive"),
        ("s.hdf --quantity beta2_ps2_per_km", "not computed"),
        ("s.hdf --mode 4", "no track 4"),
        ("s.hdf --against w", "fill.n"),
    ]:
        assert words in wgmode("plot", *arguments.split(), "-o", "p.png", status=2).stderr
    assert (tmp_path / "p.png").read_text() == "earlier"


def test_cairo_is_loaded_for_pictures_alone(wgmode, box, tmp_path):
    assert "libcairo" not in wgmode(*box, env={"LD_DEBUG": "files"}).stderr
    assert "libcairo" in wgmode(*box, "-n", 1, "--plot", "p.svg", env={"LD_DEBUG": "files"}).stderr
    (tmp_path / "libcairo.so.2").write_bytes(b"")
    run = wgmode(*box, "--plot", "p.png", env={"LD_LIBRARY_PATH": str(tmp_path)}, status=1)
    assert "install libcairo2" in run.stderr
    assert not run.stdout


def test_a_missing_font_is_explained(wgmode, box, tmp_path):
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>")
    run = wgmode(*box, "--plot", "p.png", env={"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}, status=1)
    assert "need a font" in run.stderr

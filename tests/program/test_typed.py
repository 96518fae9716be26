"""Values and files as people type, paste and save them: read as meant, or refused with the doubt named."""

import pytest

NBSP, THIN, MINUS, DASH, MICRO, MU, TIMES = "\u00a0", "\u202f", "\u2212", "\u2013", "\u00b5", "\u03bc", "\u00d7"
QUICK = "--order", "1", "-n", "1", "--csv", "--no-output"


@pytest.fixture
def mesh(rectangle_mesh):
    return rectangle_mesh([-1, 0, 1], [-0.7, 0, 0.7])


def pasted(value):
    """The value with all that a word processor and a web page add to it."""
    name, equals, rest = value.partition("=")
    rest = (rest or name).replace("-", MINUS).replace(" ", THIN).replace("um", MU + "m").replace(",", "," + NBSP)
    return (f"\u200e{name}{NBSP}= " if equals else "") + f"\u201c{rest}{NBSP}\u201d"


def both_ways(wgmode, start, options):
    typed = [word for pair in options.items() for word in pair]
    odd = [word for option, value in options.items() for word in (option, pasted(value))]
    clean = wgmode(*start, *typed).stdout
    assert wgmode(*start, *odd).stdout == clean
    return clean


@pytest.mark.parametrize(
    "options",
    [
        {"-w": "1.3 um", "--unit": "um", "-g": "1.4 - 1e-3j", "--field": "h", "--element": "COMPLETE", "-n": "2"},
        {"--frequency": "200 thz", "--bend-radius": "-0.05 MM", "--walls": "PMC", "--pec": "Left", "--order": "1"},
        {"--tol": "5e-1", "--max-unknowns": "1e3", "--periodic": "Y", "--derivative": "wavelength"},
        {"-m": "fill=UNIAXIAL:1.5,1.6", "--axis": "fill=-1,1,0", "--mu": "fill=1,1.1,1", "--pmc": "top"},
        {"-m": "fill=n:1.5 - 1e-2 * exp (-r^2)"},
        {"-m": "fill=sio2", "--sweep": "wavelength=1300 nm : 1.5 um : 2", "-j": "1", "--shard": "1 / 2"},
        {"--sweep": "bend-radius=-50,-0.06 mm", "-j": "1"},
    ],
)
def test_pasted_options_of_a_solve(wgmode, mesh, options):
    assert both_ways(wgmode, [mesh, *QUICK, "-m", "default=1.5"], options).count("\n") > 1


def test_pasted_options_of_the_subcommands(wgmode, mesh, tmp_path):
    wgmode(mesh, "-m", "fill=1.5", "-n", "2", "-o", "a.hdf")
    window = {"--window": "-500 nm : 0.5 um,-0.5:0", "--mode": "1 ,0", "--point": "0"}
    grid = both_ways(wgmode, ["export", "a.hdf"], window | {"--grid": "3 X 2"})
    assert wgmode("export", "a.hdf", *sum(window.items(), ()), "--grid", f"3{TIMES}2").stdout == grid
    both_ways(wgmode, ["export", "a.hdf"], {"--line": "-0 nm,-0.5:0.5 um,0", "--samples": "3"})
    beam = {"--offset": "-100 nm,0", "--polarisation": "1,-1j", "--beam-index": "1.4", "--point": "0"}
    both_ways(wgmode, ["overlap", "a.hdf", f"Gaussian:1{NBSP}{MICRO}m", "--csv"], beam)
    assert "10 by 4 um. If that is a decimal comma" in wgmode("overlap", "a.hdf", "gaussian:10,4").stderr
    assert "decimal comma" in wgmode("overlap", "a.hdf", "gaussian:10,45").stderr
    assert "decimal comma" not in wgmode("overlap", "a.hdf", "gaussian:20,30").stderr
    for name, change in ("a.png", str), ("b.png", pasted):
        options = window | {"--dpi": "36", "--quantity": "EX", "-o": name}
        wgmode("plot", "a.hdf", *(word for key, value in options.items() for word in (key, change(value))))
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()


def test_typeset_operators_in_an_expression(wgmode, mesh):
    plain = wgmode(mesh, *QUICK, "-m", "fill=n:2-0.1*x*sin(pi*y)").stdout
    assert wgmode(mesh, *QUICK, "-m", f"fill=n:2{DASH}0.1{TIMES}x\u00b7sin(\u03c0*y)").stdout == plain


COMMAS = """-w 1,55 | --frequency 193,4THz | --unit 25,4um | -g 1,4 | --tol 0,001 | --bend-radius -7,5 | --set w=0,5
| -m fill=1,5 | -m fill=eps:-129,5+3,3i | -m fill=n:1,5+0,1*x | --mu fill=1,1 | --axis fill=0,5,0,1
| --sweep wavelength=1,55 | --sweep fill.n=1,45 | --sweep w=0,4,0,5 | --sweep w=1,05 | --sweep w=0,4;0,5
| --sweep w=0,3:1:8 | --sweep wavelength=1,3:1,6:4 | plot a.hdf --window -1,5:1,0:1 | export a.hdf --line 0,5,0:1,0
| overlap a b --offset 0,5,0 | overlap a b --beam-index 1,4 | overlap a b --polarisation 0,7,0,7"""
DOUBTS = [(words.strip(), "decimal comma") for words in COMMAS.split("|")] + [
    ("--max-unknowns 500.000", "thousands"),
    ("--max-unknowns 500,000", "thousands"),
    (f"-w 1{THIN}550nm", "thousands"),
    (f"--tol 1{TIMES}10^-6", "power of ten"),
    ("-w \uff11.5", "full-width"),
    ("--bend-radius --5", "not a length"),
    ("--sweep wavelength=1500:1600nm:3", "give each number its unit"),
    ("--sweep wavelength=1310nm,1550", "give each number its unit"),
    ("overlap a b --offset 100,200nm", "give each number its unit"),
    ("plot a.hdf --window -500:500nm,0:1", "give each number its unit"),
    ("-w \u201c1550 nm\u201d", "typographic quote"),
    (f"{DASH}w 1.5", "typographic dash"),
    (f"--order{NBSP}3", "no-break space"),
    ("-m fill=n:" + "(" * 51 + "x" + ")" * 51, "nested more than 50"),
    ("-m fill=n:1" + "+x" * 2000, "may have 4000 characters"),
]


@pytest.mark.parametrize(("words", "says"), DOUBTS, ids=lambda text: text[:40])
def test_a_doubt_is_named(wgmode, mesh, words, says):
    start = [] if words[0].isalpha() else [mesh]
    assert says in wgmode(*start, *words.split(" "), status=2).stderr


def test_lists_that_only_look_doubtful(wgmode, mesh):
    start = mesh, *QUICK, "-m", "fill=1.5", "-j", "1", "--sweep"
    assert "a list of two values" in wgmode(*start, "wavelength=1,2").stderr
    assert wgmode(*start, "wavelength=1.31,1550nm").stdout == wgmode(*start, "wavelength=1.31,1.55").stdout


FILES = {
    "run.yml": "# 20 °C, Müller\nwavelength: 1.31 µm\nmaterial:\n  fill: own.yml\nmu: {fill: [1, 1.1, 1]}\ncsv: true\n",
    "own.yml": "COMMENTS: 20 °C\nDATA:\n  - type: tabulated nk\n    data: |\n      1 1.52 1e-3\n      2 1.49 4e-3\n",
    "n.csv": "x (µm), y (µm), n\n-1, -1, 1.5\n-1, 1, 1.6\n1, -1, 1.7\n1, 1, 1.9\n",
}
SAVINGS = {
    **{code: lambda text, code=code: text.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old Mac": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "web page": lambda text: f"```text\n{text}```\n".replace(" ", NBSP).replace("-1", MINUS + "1").encode(),
    "capitals": lambda text: text.upper().replace("OWN.YML", "own.yml").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_each_kind_of_file_however_it_is_saved(wgmode, mesh, tmp_path, saving):
    outputs = []
    for save in str.encode, SAVINGS[saving]:
        for name, text in FILES.items():
            (tmp_path / name).write_bytes(save(text))
        outputs.append([wgmode(mesh, *QUICK, *words).stdout for words in (["-c", "run.yml"], ["-m", "fill=map:n.csv"])])
    assert outputs[0] == outputs[1]


def test_utf_16_keeps_characters_beyond_its_first_plane(wgmode, tmp_path):
    (tmp_path / "own.yml").write_bytes(FILES["own.yml"].replace("20", "\U0001d45b").encode("utf-16"))
    assert "\U0001d45b °C" in wgmode("materials", "own.yml").stdout


def test_an_unknown_code_page_passes_only_in_a_comment(wgmode, tmp_path):
    (tmp_path / "own.yml").write_bytes((FILES["own.yml"] + "# кварц").encode("cp1251"))
    assert "20 °C" in wgmode("materials", "own.yml").stdout
    (tmp_path / "own.yml").write_bytes((FILES["own.yml"] + "REFERENCES: кварц").encode("cp1251"))
    assert "line 7: its code page" in wgmode("materials", "own.yml", status=1).stderr


def test_a_map_with_remarks_and_a_row_of_units(wgmode, mesh, tmp_path):
    (tmp_path / "a.csv").write_text(FILES["n.csv"], encoding="utf-8")
    rows = "x;y;Remarks;n\n[mm];[nm];;-\n-1e-3;-1000;2nd run;1,5\n-1e-3;1000;;1,6\n1e-3;-1000;;1,7\n1e-3;1000;ok;1,9\n"
    (tmp_path / "b.csv").write_text(rows)
    assert wgmode(mesh, *QUICK, "-m", "fill=map:a.csv").stdout == wgmode(mesh, *QUICK, "-m", "fill=map:b.csv").stdout


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(12))
BAD_YAML = {
    "32 levels": "a: " + "[" * 100_000,
    "20000 keys and values": LAUGHS,
    "16 MB, with aliases": "a: &a " + "x" * 100_000 + "\nb: [" + "*a, " * 200 + "]",
    "100 anchors": "".join(f"a{k}: &a{k} 1\n" for k in range(101)),
    "100 directives": "".join(f"%TAG !t{k}! x\n" for k in range(101)),
    "anchor is there twice": "a: &a 1\nb: &a 2",
    "no anchor": "a: *b",
    "null character": 'wavelength: "1\\05"',
    "line 3: a second document": "a: 1\n---\nb: 2",
    "line 2: this is not YAML: control": "a: 1\nb: \x1b",
    "spaces, not tabs": "a:\n\tb: 1",
    "single quotes": 'input: "C:\\Users"',
}


@pytest.mark.parametrize("says", BAD_YAML)
def test_yaml_is_checked_before_it_is_loaded(wgmode, tmp_path, says):
    (tmp_path / "bad.yml").write_text(BAD_YAML[says])
    assert says in wgmode("-c", "bad.yml", status=2).stderr
    assert says in wgmode("materials", "bad.yml", status=1).stderr


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("run.yml", "set: {w: 0,45}", "decimal comma"),
        (
            "own.yml",
            "DATA:\n- type: tabulated n\n  data: |\n    1 1.5\n    2 1,4\n",
            "line 5: this looks like a decimal",
        ),
        ("own.yml", "DATA:\n- type: formula 1\n  coefficients: 0 1,2\n", "decimal comma"),
        (
            "own.yml",
            "DATA:\n- type: tabulated n\n  data: 1 1.5\n  type: tabulated k\n",
            "line 4: 'type' is there twice",
        ),
        ("n.csv", "x,y,n,k (1/cm)\n0,0,1,1", "unit or factor '1/cm'"),
        ("n.csv", "x,y,n,k\num,um,,1e-3\n0,0,1,1", "unit or factor '1e-3'"),
        ("n.csv", "t\n" * 1001, "first 1000 lines"),
        ("n.csv", "x,y,n\n0,0,1\n#DIV/0!,0,1", "line 3: x is '#DIV/0!'"),
    ],
)
def test_a_doubt_in_a_file_is_named(wgmode, mesh, tmp_path, name, text, says):
    (tmp_path / name).write_text(text)
    words = {"run.yml": "-crun.yml", "own.yml": "-mfill=own.yml", "n.csv": "-mfill=map:n.csv"}[name]
    assert says in wgmode(mesh, words, status=2 if name == "run.yml" else 1).stderr


@pytest.mark.parametrize(("option", "megabytes"), [("-c", 16), ("-mfill=", 16), ("-mfill=map:", 256)])
def test_a_file_past_its_size_is_refused_unread(wgmode, mesh, tmp_path, option, megabytes):
    with (tmp_path / "big.yml").open("wb") as file:
        file.truncate((megabytes << 20) + 1)
    assert f"limit of {megabytes} MB" in wgmode(mesh, option + "big.yml", status=1).stderr


def test_a_map_past_its_count_of_points(wgmode, mesh, tmp_path):
    (tmp_path / "n.csv").write_bytes(b"0,0,1\n" * (2**22 + 2000))
    assert "more than 4194304 points" in wgmode(mesh, "-mfill=map:n.csv", status=1).stderr

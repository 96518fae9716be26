"""The README and docs/ do what they show, and their links lead somewhere."""

import re
from pathlib import Path

import pytest
from manual import FENCE, Block, Reader, blocks, same_lines

SOURCE = Path(__file__).resolve().parents[2]
PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]
# test_designs.py runs this one, and checks the answers too.
RUN_ELSEWHERE = "examples.md"


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```" in page.read_text(encoding="utf-8") and page.name != RUN_ELSEWHERE],
    ids=lambda page: page.stem,
)
def test_a_page_does_what_it_shows(page, program, tmp_path):
    reader = Reader(tmp_path, SOURCE, program)
    for block in blocks(page.read_text(encoding="utf-8")):
        reader.follow(block)


def test_links_lead_to_files_and_headings():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in prose(PAGES[0])] == []


@pytest.mark.parametrize(
    ("shown", "printed", "agree"),
    [
        ("TE0  2.4451 3.0e-06", "TE0 2.44504 2.1e-06", True),
        ("TE0 2.4451", "TE0 2.4453", False),
        ("TE0 2.4451", "TM0 2.4451", False),
        ("TE0 3.0e-06", "TE0 3.0e-05", False),
        ("3.77e-03", "3.87e-03", False),
        ("437 nm", "438 nm", False),
        ("...\nb\n...", "a\nb\nc\nd", True),
        ("...\nb", "a\nb\nc", False),
    ],
)
def test_shown_output_is_held_to_its_digits(shown, printed, agree):
    assert same_lines(shown.splitlines(), printed.splitlines()) == agree


@pytest.mark.parametrize(
    "block", [Block(1, "sh", "wgmode absent.msh | cat\ntrue"), Block(1, "python", "print(2)", shown="3")]
)
def test_a_block_that_is_wrong_fails(block, program, tmp_path):
    with pytest.raises(AssertionError, match=r"status 1|but prints"):
        Reader(tmp_path, SOURCE, program).follow(block)

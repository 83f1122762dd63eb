"""Whatever is taller than a page runs over several, with nothing lost, overprinted or over the frame."""

import io
import re
from itertools import combinations

import pdfplumber
import pytest
from support import built, method_text

import calc

MM = 72 / 25.4
TOP, BOTTOM = 11 * MM, 273 * MM  # the text area and a descender; the title block starts at 277 mm
PHOTO = '<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}"><image width="{0}" height="{1}" preserveAspectRatio="none" href="data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="/></svg>'
PLAIN = method_text("a = 1  # One")


def marks(count, form="{}", between=" "):
    """Numbered words, each of which must be printed once."""
    return between.join(form.format(f"Q{number}Q") for number in range(count))


def table(*rows, head="| A | B |"):
    return "\n".join([head, "|-|-|", *rows]) + "\n"


PROSE = marks(300, "{} and a few more words")
LINES = marks(90, between="\n\n")
MATRIX = marks(90, r"\text{{{}}} &= 1", r" \\ ")
BLOCKS = {
    "note": f"```{{note}}\n{LINES}\n```",
    "note in a note": f"````{{note}}\n```{{warning}}\n{LINES}\n```\n````",
    "note in a list": "- item\n\n  ```{note}\n" + marks(90, "  {}", "\n\n") + "\n  ```",
    "photos in rows": table(marks(7, "| {} | ![](photo.svg) |", "\n")),
    "towers in rows": "```{table} Towers\n"
    + table(marks(2, "| {} | ![](tower.svg) |", "\n"))
    + "```",
    "photos in a cell": table(f"| A | {marks(7, '{} ![](photo.svg)')} |"),
    "wordy rows": table(marks(6, "| {} | " + "some words " * 130 + "|", "\n")),
    "tall cell": table(f"| A | {PROSE} |", *["| b | c |"] * 9),
    "cell of broken lines": table(f"| A | {marks(90, between='<br>')} |"),
    "cell with a list": "```{list-table}\n* - A\n  - " + marks(90, "- {}", "\n    ") + "\n```",
    "tall head": table("| b | c |", head=f"| A | {PROSE} |"),
    "table's caption": f"```{{table}} {PROSE}\n{table('| b | c |')}```",
    "figure's caption": f"```{{figure}} tower.svg\n{PROSE}\n```",
    "figure's legend": f"```{{figure}} photo.svg\nA photo\n\n{LINES}\n```",
    "footnote": f"Text[^f].\n\n[^f]: {PROSE} {'and more ' * 400}",
    "footnote in a note": f"```{{note}}\nText[^f].\n```\n\n[^f]: {PROSE} {'and more ' * 400}",
    "footnote in a table": table("| b[^f] | c |") + f"\n[^f]: {PROSE} {'and more ' * 400}",
    "aligned": f"$$\n\\begin{{aligned}}{MATRIX}\\end{{aligned}}\n$$",
    "cases": f"$$\nf = \\begin{{cases}}{MATRIX}\\end{{cases}}\n$$",
    "matrix in prose": f"So $\\begin{{matrix}}{MATRIX}\\end{{matrix}}$ it is.",
    "code": f"```\n{LINES}\n```",
    "heading": f"## {PROSE}\n\nText.",
    "description": f"```{{check}}\nc: a <= 2  # {PROSE}\n```",
}


@pytest.fixture
def evaluate(write):
    def framed(text):
        write("m.md", text)
        return calc.load(write("p.toml", 'method = "m.md"\nframe = true')).evaluate()

    return framed


def pages_of(result):
    """The pages after the title page and the contents, which must all be sound."""
    data = built(result, "pdf")["pdf"]
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        return [sound_page(page) for page in pdf.pages[2:]]


def sound_page(page):
    """Gives the page's text and its count of pictures."""
    in_block = [char for char in page.chars if char["x0"] > 20 * MM and char["top"] > 277 * MM]
    assert re.fullmatch(r"\D{20,45}\d+", "".join(char["text"] for char in in_block))
    block = set(map(id, in_block))
    chars = [
        c for c in page.chars if c["x0"] > 20 * MM and id(c) not in block and c["text"].strip()
    ]
    for part in (*chars, *page.images):
        assert TOP < part["top"] < part["bottom"] < BOTTOM, (page.page_number, part.get("text"))
        assert part["x1"] < 205 * MM
    marked = [char for char in chars if char["text"] in "Q⋅"]
    for one, other in combinations([*marked, *page.images], 2):
        across = min(one["x1"], other["x1"]) - max(one["x0"], other["x0"])
        down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
        assert min(across, down) < 1, (page.page_number, "overprinted")
    return "".join(char["text"] for char in chars), len(page.images)


def printed_marks(pages):
    return [int(n) for n in re.findall(r"Q(\d+)Q", "".join(text for text, _ in pages))]


@pytest.mark.parametrize("name", BLOCKS)
def test_a_tall_block_is_printed_whole(write, evaluate, name):
    write("photo.svg", PHOTO.format(400, 300))
    write("tower.svg", PHOTO.format(300, 3000))
    pages = pages_of(evaluate(PLAIN + BLOCKS[name] + "\n\nThe end.\n"))
    wanted, found = printed_marks([(BLOCKS[name], 0)]), printed_marks(pages)
    assert set(found) == set(wanted)
    assert found == wanted or name in (
        "heading",
        "description",
    )  # the contents and the summary repeat them
    assert sum(pictures for _, pictures in pages) == BLOCKS[name].count(".svg")
    assert "Theend." in "".join(text for text, _ in pages)


@pytest.mark.parametrize(("terms", "cases"), [(25, 4), (90, 1)])
def test_a_long_check_prints_every_term_in_every_case(write, terms, cases):
    inputs = "\n".join(f"N_{n} [kN] = {1001 + n}  # Force Q{n}Q" for n in range(terms))
    total = " + ".join(f"k * N_{n} / 1.5" for n in range(terms))
    check = f"c: {total} <= 900 [MN]  # Sum"
    write("m.md", method_text(inputs=f"k = 1  # Factor\n{inputs}", checks=check))
    listed = "".join(f'[[case]]\nname = "Part {n}"\nk = 7.{n}7\n' for n in range(cases))
    pages = pages_of(
        calc.load(
            write("p.toml", f'method = "m.md"\nframe = true\ndetail = "all"\n{listed}')
        ).evaluate()
    )
    text = "".join(text for text, _ in pages)
    for case in range(cases):
        assert re.findall(rf"7\.{case}7⋅(\d+)", text.replace("\u202f", "")) == [
            str(1001 + n) for n in range(terms)
        ]
    assert set(printed_marks(pages)) == set(range(terms))


def test_a_deep_fraction_stays_on_its_page(evaluate):
    pages = pages_of(evaluate(method_text("a = 3", f"b = {'1 / (a + ' * 40}777{')' * 40}")))
    assert "".join(text for text, _ in pages).count("777") == 2


def test_a_short_note_is_not_parted(evaluate):
    note = f"```{{note}}\n{marks(25, between=chr(10) * 2)}\n```\n"
    pages = pages_of(evaluate(PLAIN + "Filler.\n\n" * 35 + note))
    assert [len(printed_marks([page])) for page in pages] == [0, 25]

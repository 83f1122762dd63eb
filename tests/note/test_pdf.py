import io
import re

import pdfplumber
import pypdfium2
import pytest
from pypdf import PdfReader
from support import PROJECTS, built, method_text, pdf_text

import calc

MM = 72 / 25.4


def assert_inside_the_frame(data):
    """Only the title block and the margin's strip, which every sheet repeats, may lie outside the text area."""
    document = pypdfium2.PdfDocument(data)
    has_cover = "Листов" not in document[0].get_textpage().get_text_range()
    for number, page in enumerate(document, start=1):
        text, block = page.get_textpage(), ({1: 0, 2: 40} if has_cover else {1: 40}).get(number, 15)
        for index in range(text.count_rects()):
            left, bottom, right, top = (edge / MM for edge in text.get_rect(index))
            words = text.get_text_bounded(*text.get_rect(index))
            in_strip = left >= 8 and right <= 20 and top <= 90
            assert in_strip or (left >= 20 and right <= 205 and bottom >= 5 and top <= 292), (
                number,
                words,
            )
            assert in_strip or not bottom < 5 + block < top, (number, words)


def links_of(reader):
    return [link.get_object() for page in reader.pages for link in page.get("/Annots", [])]


def assert_no_dead_link(data):
    reader = PdfReader(io.BytesIO(data))
    pages = {page.indirect_reference.idnum for page in reader.pages}
    for link in links_of(reader):
        destination = link["/Dest"] if "/Dest" in link else link["/A"]["/D"]
        assert destination.get_object()[0].idnum in pages


@pytest.mark.parametrize("path", sorted(PROJECTS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_builds_whole(path):
    files = built(calc.load(path).evaluate(), "pdf", "html")
    assert_inside_the_frame(files["pdf"])
    assert_no_dead_link(files["pdf"])
    html = files["html"].decode().partition("<script")[0]
    anchors = re.findall(r' id="([^"]+)"', html)
    assert len(anchors) == len(set(anchors))
    assert set(re.findall(r'href="#([^"]+)"', html)) <= set(anchors)


@pytest.fixture(scope="module")
def x():
    return built(calc.load(PROJECTS / "x.toml").evaluate(), "pdf")["pdf"]


def test_the_same_bytes_twice(x, start, tmp_path):
    environment = {"CALCNOTE_CACHE": str(tmp_path / "empty"), "PYTHONHASHSEED": "7"}
    assert start("build", PROJECTS / "x.toml", "--to", "pdf", environment=environment).wait() == 0
    assert (tmp_path / "build/x/x.pdf").read_bytes() == x


def test_the_sheet(x):
    reader = PdfReader(io.BytesIO(x))
    first, second, *_, last = (page.extract_text() for page in reader.pages)
    assert "2026-014-КМ.РР" in first
    assert all(word in second for word in ("Содержание", "Стадия", "Листов", "Н. контр."))
    assert "Контрольная сумма методики" in last
    assert "Продолжение таблицы 3.1" in pdf_text(x)
    assert [item.title for item in reader.outline if not isinstance(item, list)][
        2
    ] == "2 Заключение"
    assert len(links_of(reader)) > 700


def test_a_substituted_number_leads_to_its_definition(evaluate):
    data = built(
        evaluate(method_text("y = 2 * x") + "Filler.\n\n" * 90 + "```{calc}\nx = 617 + 1\n```"),
        "pdf",
    )["pdf"]
    reader = PdfReader(io.BytesIO(data))
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        (word,) = pdf.pages[2].search("618")
    x, y = (word["x0"] + word["x1"]) / 2, 297 * MM - (word["top"] + word["bottom"]) / 2
    links = (annotation.get_object() for annotation in reader.pages[2]["/Annots"])
    link, *_ = (
        a
        for a in links
        if a["/Rect"][0] < x < a["/Rect"][2] and min(a["/Rect"][1::2]) < y < max(a["/Rect"][1::2])
    )
    target = link["/Dest"].get_object()[0]
    (page,) = (page for page in reader.pages if page.indirect_reference == target)
    assert "617" in page.extract_text()


def test_a_formula_links_its_numbers_and_not_itself(evaluate):
    def link_count(formulas):
        text = "```{input}\nx = 3\nk = 5\n```\n\n```{calc}\n" + formulas + "\n```"
        return len(links_of(PdfReader(io.BytesIO(built(evaluate(text), "pdf")["pdf"]))))

    assert link_count("y = x * k + x") == link_count("y = x * k") + 1


def test_a_failure_is_said_first_and_in_words():
    text = " ".join(
        pdf_text(built(calc.load(PROJECTS / "ex_4_7a.toml").evaluate(), "pdf")["pdf"]).split()
    )
    assert "2 Заключение КОНСТРУКЦИЯ НЕ ПРОХОДИТ" in text
    assert "УСЛОВИЕ НЕ ВЫПОЛНЯЕТСЯ, использование 1,59" in text
    assert "заменён редакцией 2016" in text


def test_wide_things_break_inside_the_frame(evaluate):
    terms = " + ".join(["a * 1.2345"] * 25)
    lines = [
        "a = 1234.5 [kN]",
        f"b = ({terms}) / ({terms})",
        f"c = sqrt(({terms}) * a)",
        f"d = max({', '.join(['a'] * 30)})",
        "e = " + " * ".join(["b"] * 90),
    ]
    table = "|" + "Wide heading|" * 16 + "\n|" + "-|" * 16 + "\n|" + "123456.789|" * 16
    data = built(
        evaluate(method_text(*lines) + f"{'W' * 200}\n\n{table}\n\n```\n{'code ' * 60}\n```\n"),
        "pdf",
    )["pdf"]
    assert_inside_the_frame(data)
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        assert {
            round(char["size"])
            for page in pdf.pages[2:]
            for char in page.chars
            if char["text"] == "×"
        } == {11}


def test_plain_pages_and_the_date(write, monkeypatch):
    write("m.md", method_text("a = 1"))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    text = pdf_text(
        built(calc.load(write("p.toml", 'method = "m.md"\nframe = false')).evaluate(), "pdf")["pdf"]
    )
    assert "2001" in text
    assert "Sheets" not in text


def test_a_tall_figure_that_ends_the_note_stays_above_the_last_line(evaluate):
    text = "# Part\n\nSee below.\n\n```{drawing} A tall square\nshape((0, 0), (90, 90))\n```\n"
    last = pdf_text(built(evaluate("---\nlanguage: en\n---\n\n" + text), "pdf")["pdf"])
    assert last.index("A tall square") < last.index("Calculated with")

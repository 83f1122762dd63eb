"""Sheets, headers, footnotes, pictures and wide tables, as the PDF shows them."""

import io
import re

import pdfplumber
import pytest
from PIL import Image
from pypdf import PdfReader
from support import built, method_text, pdf_text, visible

import calc

MM = 72 / 25.4
TITLE = '[title]\nname = "Lintel"\nobject = "Mill"\nauthor = "Ann"\nchecker = "Bob"\napprover = "Cy"\ndate = 2026-03-04\n'


@pytest.fixture
def pages(write):
    def pages(settings, more="", language="en"):
        write("m.md", method_text("a = 1", checks="c: a <= 2", language=language) + more)
        project = write("p.toml", f'method = "m.md"\n{settings}\n{TITLE}')
        data = built(calc.load(project).evaluate(), "pdf")["pdf"]
        return [page.extract_text() for page in PdfReader(io.BytesIO(data)).pages]

    return pages


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("frame", ["true", "false"])
def test_a_short_check_is_one_page_with_its_name_and_signers(pages, language, frame):
    (page,) = pages(f"cover = false\nframe = {frame}", language=language)
    assert all(word in page for word in ("Lintel", "Mill", "Ann", "Bob", "Cy"))
    assert not re.search("Contents|Содержание", page)
    assert bool(re.search("Sheets|Листов", page)) == (frame == "true")


def test_an_english_note_has_a_header_and_no_frame(pages):
    _, *sheets = pages("", "Filler.\n\n" * 60)
    assert len(sheets) > 2
    for sheet in sheets:
        assert " ".join(sheet.split()).startswith("Project Mill By Ann Checked Bob Date 2026-03-04")
        assert "Sheet" not in sheet


def test_text_keeps_clear_of_form_5(write):
    write("m.md", method_text("a = 1", language="ru") + "Filler.\n\n" * 70)
    result = calc.load(write("p.toml", 'method = "m.md"\ncover = false')).evaluate()
    with pdfplumber.open(io.BytesIO(built(result, "pdf")["pdf"])) as pdf:
        assert 235 < max(word["bottom"] for word in pdf.pages[0].search("Filler")) / MM < 252


def test_the_pdf_is_for_archives_and_keeps_its_bookmarks(evaluate):
    reader = PdfReader(io.BytesIO(built(evaluate(method_text("a = 1", "b = a")), "pdf")["pdf"]))
    assert b"<pdfaid:part>2<" in reader.trailer["/Root"]["/Metadata"].get_data()
    assert "/OutputIntents" in reader.trailer["/Root"]
    assert [item.title for item in reader.outline] == ["Contents", "1 Test"]


def test_a_wide_table_is_parted_and_loses_nothing(evaluate):
    cells = [f"1234{column:02}.789" for column in range(15)]
    table = f"|Name|{'Heading|' * 15}\n{'|-' * 16}|\n|first|{'|'.join(cells)}|\n"
    data = built(evaluate(method_text("a = 1") + table), "pdf")["pdf"]
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        found = pdf.pages[2].search(r"1234\d\d\.789")
        assert [word["text"] for word in found] == cells
        assert min(word["chars"][0]["size"] for word in found) >= 8
    assert pdf_text(data).count("first") == 2


def test_footnotes_and_latex_are_typeset_once_wherever_they_stand(evaluate):
    text = method_text("y = 2 * x  # Twice $\\beta$[^d]", "z = y", inputs="x = 1  # Load[^d]")
    text = (
        text.replace("# Test", "# Test $\\alpha$[^1]") + "|H $\\gamma$[^t]|\n|-|\n" + "|c|\n" * 70
    )
    files = built(evaluate(text + "\n[^t]: Third\n[^1]: First\n[^d]: Second\n"), "pdf", "html")
    for shown in (pdf_text(files["pdf"]), visible(files["html"])):
        assert re.findall(r"(\d)\s*(First|Second|Third)", shown) == [
            ("1", "First"),
            ("2", "Second"),
            ("3", "Third"),
        ]
        assert not re.search(r"[$\\]|\[\^", shown)


@pytest.mark.parametrize(
    ("more", "error"),
    [
        ("[^a]: Lost\n", r"m.md:11: nothing refers to the footnote \[\^a\]"),
        ("```{calc}\nb = 2  # B[^a]\n```\n", r"m.md:11: the footnote \[\^a\] has no text"),
        ("Fine.\n\nA 漢 here.\n", r'm.md:13: .* no "漢" \(U\+6F22\)'),
        ("```{calc}\nb = 2  # 😀\n```\n", r"m.md:12: .* \(U\+1F600\)"),
    ],
)
def test_what_would_be_lost_is_refused(evaluate, more, error):
    with pytest.raises(calc.CalcError, match=error):
        built(evaluate(method_text("a = 1") + more), "pdf")


@pytest.mark.parametrize("labels", [("момент", "сила"), ("M_1", "m-1")])
def test_any_labels_of_formulas(evaluate, labels):
    first, second = labels
    text = f"$$ a $$ ({first})\n\n```{{math}}\n:label: {second}\nb\n```\n\nSee {{eq}}`{second}`, {{eq}}`{first}`."
    page = visible(built(evaluate(method_text("a = 1") + text), "html")["html"])
    numbers = re.search(r"a(\(1\.\d\)) b(\(1\.\d\)) See (.*?), (.*?\))", page).groups()
    assert numbers[2:] == numbers[1::-1]


@pytest.mark.parametrize(
    ("options", "size"),
    [
        (":height: 20mm", (40, 20)),
        (":scale: 50", (25.4, 12.7)),
        (":width: 100mm\n:scale: 50%", (50, 25)),
        (":width: 100mm\n:height: 10mm", (20, 10)),
        (":height: 200mm", (175, 87.5)),
    ],
)
def test_a_picture_has_the_size_that_it_asks_for(evaluate, tmp_path, options, size):
    Image.new("RGB", (200, 100)).save(tmp_path / "рис 1.png", dpi=(100, 100))
    text = method_text("a = 1") + f"```{{figure}} рис 1.png\n{options}\n\nCaption\n```\n"
    with pdfplumber.open(io.BytesIO(built(evaluate(text), "pdf")["pdf"])) as pdf:
        (image,) = pdf.images
    assert (image["width"] / MM, image["height"] / MM) == pytest.approx(size, abs=0.2)


DRAWING = '```{{drawing}} Plate\nline((0, 0), (90, 0))\ntext((45, 9), "{}")\n```\n'


def test_a_figures_lettering_can_be_searched(evaluate):
    text = method_text("a = 1") + DRAWING.format("шайба <М8> & гайка")
    with pdfplumber.open(io.BytesIO(built(evaluate(text), "pdf")["pdf"])) as pdf:
        (label,), (caption,) = (
            pdf.pages[2].search(words) for words in ("шайба <М8> & гайка", "Plate")
        )
    assert 0 < caption["top"] - label["bottom"] < 30 * MM


def test_lettering_outside_the_font_is_refused(evaluate):
    with pytest.raises(calc.CalcError, match=r"m.md:1\d: .*U\+6F22"):
        built(evaluate(method_text("a = 1") + DRAWING.format("漢")), "html")

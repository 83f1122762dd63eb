"""The Word file: valid, true, numbered by fields, and in a firm's template."""

import io
import re
import zipfile

import docx
import pytest
from docx.shared import Mm, Pt
from lxml import etree
from openxml_audit import OpenXmlValidator
from PIL import Image
from pypdf import PdfReader
from readback import assert_true_note, mathml_lines
from readback.marks import spelt
from readback.omml import M, W, omml_lines
from support import PROJECTS, built, method_text

import calc

TITLE = '[title]\nname = "Lintel"\ncode = "K-1"\nauthor = "Ann"\n'
RICH = r"""
See {eq}`e`, {numref}`t` and [the site](<https://example.com/a b>).[^f] Again.[^f]

$$ \sum_{i=1}^n \bar x_i = \begin{cases} \sqrt[3]{a} & x > 0 \\ \left| \frac{a}{b} \right| \end{cases} $$ (e)

3. one
   - `two`
4. > three

```{table} Loads
:name: t
| A[^g] | B |
|-|-:|
| 1 | |
```

```{warning}
- Mind.
```

[^f]: A [link](https://example.org) and $x_1$.
[^g]: Second.
"""


def part(data, name="document"):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read(f"word/{name}.xml"))


def words(element):
    return "".join(text.text or "" for text in element.iter(f"{W}t"))


def margins(data, kind):
    names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    return [part(data, m[1]) for n in sorted(names) if (m := re.match(rf"word/({kind}\d+)", n))]


def assert_valid(data, folder):
    (folder / "checked.docx").write_bytes(data)
    assert [str(e) for e in OpenXmlValidator().validate(folder / "checked.docx").errors] == []
    body = part(data)
    names = [mark.get(f"{W}name") for mark in body.iter(f"{W}bookmarkStart")]
    assert len(names) == len(set(names))
    codes = " ".join(code.text for code in body.iter(f"{W}instrText"))
    links = {link.get(f"{W}anchor") for link in body.iter(f"{W}hyperlink")} - {None}
    assert {*re.findall(r"REF (_\w+)", codes), *links} <= set(names)


def fields(element):
    """Each field's code and its stored value."""
    opened = []
    for node in element.iter(f"{W}fldChar", f"{W}instrText", f"{W}t"):
        if node.tag == f"{W}instrText":
            opened.append([node.text.strip(), ""])
        elif node.tag == f"{W}t" and opened:
            opened[-1][1] += node.text
        elif node.get(f"{W}fldCharType") == "end":
            yield tuple(opened.pop())


def assert_updating_changes_nothing(body):
    """Counts the chapters and the sequences as Word does, and compares with the stored numbers.

    Returns the numbers that references quote.
    """
    chapter, counts, marked = 0, {}, {}
    for paragraph in body.iter(f"{W}p"):
        style = paragraph.find(f"{W}pPr/{W}pStyle").get(f"{W}val")
        chapter += style == "Heading1"
        for code, value in () if style.startswith(("Toc", "Hairline")) else fields(paragraph):
            if code.startswith("SEQ"):
                name, restart = code.split()[1], re.search(r"\\r (\d+)", code)
                counts[name] = int(restart[1]) if restart else counts[name] + 1
                assert value == ("" if "\\h" in code else str(counts[name]))
            elif code.startswith("STYLEREF 1"):
                assert value == str(chapter)
    for start in body.iter(f"{W}bookmarkStart"):
        inside = start.xpath("following-sibling::*")
        end = next(i for i, node in enumerate(inside) if node.tag == f"{W}bookmarkEnd")
        marked[start.get(f"{W}name")] = "".join(map(words, inside[:end]))
    quoted = [(c.split()[1], v) for c, v in fields(body) if c.startswith("REF") and "\\r" not in c]
    assert [(name, marked[name]) for name, _ in quoted] == quoted
    return [value for _, value in quoted]


@pytest.fixture
def word(write):
    def word(settings="", more="", language="en"):
        write("m.md", method_text("a = 2", "b = a / 3", language=language) + more)
        project = write("p.toml", f'method = "m.md"\n{settings}\n{TITLE}')
        return built(calc.load(project).evaluate(), "docx")["docx"]

    return word


@pytest.mark.parametrize("path", sorted(PROJECTS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_is_valid_and_recomputes(path, tmp_path):
    files = built(calc.load(path).evaluate(), "docx", "html")
    assert_valid(files["docx"], tmp_path)
    assert_updating_changes_nothing(part(files["docx"]))
    lines = omml_lines(files["docx"])
    assert lines
    assert_true_note(lines)
    assert spellings(lines) <= spellings(mathml_lines(files["html"].decode()))


def spellings(lines):
    """A product is written × where its line breaks, and Word may break it elsewhere."""
    return {spelt(line.marks).replace(" ", "").replace("×", "⋅") for line in lines}


def test_x_has_native_equations_and_vector_figures():
    body = part(built(calc.load(PROJECTS / "x.toml").evaluate(), "docx")["docx"])
    assert len(body.findall(f".//{M}f")) > 20
    assert len(body.findall(".//{*}svgBlip")) == len(body.findall(f".//{W}drawing")) > 5
    assert all(table.find(f".//{W}tblHeader") is not None for table in body.iter(f"{W}tbl"))


def test_a_long_formula_keeps_its_terms_and_every_line_is_whole(evaluate):
    terms = " + ".join(f"a * {1001 + n}" for n in range(25))
    result = evaluate(method_text("a = 3", f"b = 2 * ({terms}) - abs(a / 7 - ({terms}))"))
    data = built(result, "docx")["docx"]
    lines = omml_lines(data)
    assert_true_note(lines)
    assert (
        re.findall(r"10\d\d\b", spelt(lines[-1].marks))[:50]
        == [str(1001 + n) for n in range(25)] * 2
    )
    equations = list(part(data).iter(f"{M}oMath"))
    assert len(equations) > 8
    for row in (row for equation in equations for row in equation.iter(f"{M}oMath", f"{M}e")):
        assert row[-1].findtext(f"{M}t") not in tuple("+−×=")
        assert not set("()|") & {text.text for text in row.iter(f"{M}t")}


def test_markdown_becomes_words_own_things(word, tmp_path):
    data = word(more=RICH)
    assert_valid(data, tmp_path)
    body = part(data)
    assert assert_updating_changes_nothing(body) == ["1.2", "1.1"]
    assert [words(note).strip() for note in part(data, "footnotes")][2:] == [
        "A link and .",
        "Second.",
    ]
    assert len(body.findall(f".//{W}footnoteReference")) == 2
    assert [value for code, value in fields(body) if code.startswith("NOTEREF")] == ["1"]
    (table,) = body.iter(f"{W}tbl")
    assert [row.find(f".//{W}tblHeader") is not None for row in table.iter(f"{W}tr")] == [
        True,
        False,
    ]
    assert part(data, "numbering").find(f".//{W}startOverride").get(f"{W}val") == "3"
    assert part(data, "settings").find(f".//{W}compatSetting").get(f"{W}val") == "15"
    assert data == word(more=RICH)


def test_the_contents_have_the_pages_of_the_pdf(evaluate):
    result = evaluate(method_text("a = 1") + "Filler.\n\n" * 70 + "## Late\n\nText.")
    files = built(result, "docx", "pdf")
    last = len(PdfReader(io.BytesIO(files["pdf"])).pages)
    listed = part(files["docx"]).find(f".//{W}sdtContent")
    assert [words(line) for line in listed][1:3] == ["1 Test3", f"1.1 Late{last}"]
    assert last > 3


def test_the_frame_has_both_forms_and_live_sheet_numbers(word):
    _, form_5, form_6 = margins(word(language="ru"), "footer")
    assert all(text in words(form_5) for text in ("Lintel", "K-1", "Разраб.Ann", "Листов"))
    assert list(fields(form_5)) == [("PAGE", "2"), ("NUMPAGES", "3")]
    assert list(fields(form_6)) == [("PAGE", "3")]
    for form, height in (form_5, 40), (form_6, 15):
        rows = [int(row.get(f"{W}val")) for row in form.iter(f"{W}trHeight")]
        columns = [int(column.get(f"{W}w")) for column in form.iter(f"{W}gridCol")]
        assert (round(sum(columns) / 56.7), round(sum(rows) / 56.7)) == (185, height)


def test_plain_pages_with_no_cover(word, tmp_path):
    data = word("cover = false")
    assert_valid(data, tmp_path)
    (header,) = margins(data, "header")
    assert words(header).startswith("ProjectLintelByAnnChecked")
    assert words(part(data)).startswith("LintelTest")


def test_a_value_that_looks_like_a_number_of_a_formula_is_no_field(evaluate):
    data = built(evaluate(method_text("a = 0.5 + 0.6", "b = a * 2") + "It is {val}`a`."), "docx")
    last = next(p for p in part(data["docx"]).iter(f"{W}p") if words(p).startswith("It is"))
    assert (words(last), list(fields(last))) == ("It is 1.1.", [])


def test_users_text_is_no_field_or_markup(word, tmp_path):
    text = '{ DDEAUTO x } </w:t><w:instrText>INCLUDETEXT "a"</w:instrText> &amp;'
    data = word(more=f"## `{text}`\n\n`{text}`\n")
    assert_valid(data, tmp_path)
    assert words(part(data)).count(text) == 3
    assert {code.split()[0] for code, _ in fields(part(data))} <= {
        "TOC",
        "PAGEREF",
        "SEQ",
        "STYLEREF",
        "REF",
    }


def test_pictures_are_upright_and_fit(word, write, tmp_path):
    exif = Image.Exif()
    exif[0x112] = 6
    Image.new("RGB", (3000, 1000)).save(tmp_path / "photo.jpg", exif=exif)
    write("plan.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm"/>')
    data = word(more="![](photo.jpg)\n\n![](plan.svg)\n")
    assert_valid(data, tmp_path)
    shapes = docx.Document(io.BytesIO(data)).inline_shapes
    assert [(round(s.width.mm), round(s.height.mm)) for s in shapes] == [(72, 215), (40, 20)]
    archive = zipfile.ZipFile(io.BytesIO(data))
    media = {name.rpartition(".")[2]: name for name in archive.namelist() if "media" in name}
    assert set(media) == {"jpeg", "png", "svg"}
    assert Image.open(archive.open(media["jpeg"])).size == (1000, 3000)


@pytest.mark.parametrize("name", ["firm.docx", "firm.dotx"])
def test_a_template_gives_its_styles_headers_and_page(word, write, tmp_path, name):
    firm, saved = docx.Document(), io.BytesIO()
    firm.add_paragraph("An old report")
    firm.sections[0].header.paragraphs[0].text = "ACME"
    firm.sections[0].left_margin = firm.sections[0].right_margin = Mm(40)
    heading = firm.styles["Heading 1"]
    heading.font.size, heading.style_id = Pt(23), "1"  # as a Russian Word names it
    firm.styles["TOC Heading"].base_style = heading
    firm.styles["Heading 1 Char"].delete()
    firm.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(tmp_path / name, "w") as target:
        kind = b"template.main" if name.endswith("dotx") else b"document.main"
        for entry in source.namelist():
            target.writestr(entry, source.read(entry).replace(b"document.main", kind))
    data = word(f'template = "{name}"', RICH, "ru")
    document = docx.Document(io.BytesIO(data))
    chapter = next(p for p in document.paragraphs if p.text == "Test")
    assert (chapter.style.font.size.pt, chapter.style.element.pPr.numPr.numId.val > 0) == (23, True)
    assert [words(one) for one in (*margins(data, "header"), *margins(data, "footer"))] == ["ACME"]
    assert document.styles["TOC Heading"].element.pPr.numPr.numId.val == 0
    assert "old report" not in words(part(data))
    assert sum(column.width.mm for column in document.tables[0].columns) == pytest.approx(
        135.9, abs=0.2
    )


@pytest.mark.parametrize("content", [b"", b"plain text", b"PK\x05\x06" + bytes(18), None])
def test_a_file_that_is_no_template(word, write, content):
    if content is not None:
        write("firm.docx", content)
    cause = "firm.docx" if content is None else "firm.docx is no Word template"
    with pytest.raises(calc.CalcError, match=f"p.toml:2: .*{cause}"):
        word('template = "firm.docx"')

"""What a checker finds in a workbook before anything is recalculated."""

import io
import re
from pathlib import Path

import openpyxl
import pytest
from spreadsheets import CALCULATION, INPUTS, Book
from support import ROOT, built, method_text, visible

import calc

# Each is in Excel 2016 and in LibreOffice.
SHARED = """ABS ACOS AND ASIN ATAN ATAN2 CHAR COS COSH COUNT COUNTA COUNTIF DEGREES EXACT EXP IF IFERROR
    INDEX INT ISBLANK ISERROR ISFORMULA ISNUMBER LN LOG10 MATCH MAX MIN NA NOT OR PI RADIANS ROUND SIGN
    SIN SINH SQRT SUBSTITUTE SUMPRODUCT TANH"""
BEAM = method_text(
    "M [kN*m] = q * L^2 / 8   # Moment\n    :source: table 4",
    inputs="L [mm] = 1200   # Span\nq [kN/m] = 2   # Load",
    checks="strength: M <= 0.5 [kN*m]   # Strength",
)


def formulas(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    cells = (cell for sheet in book for row in sheet for cell in row if cell.data_type == "f")
    return [getattr(cell.value, "text", cell.value) for cell in cells]


def test_a_row_has_the_notes_number_a_live_formula_and_a_stored_value(run, write):
    assert run("build", write("m.md", BEAM), "--to", "xlsx,html", "--out", ".").status == 0
    live, stored = (openpyxl.load_workbook("m.xlsx", data_only=only) for only in (False, True))
    rows = {row[0]: row for row in stored["Calculation"].values}
    number = rows["Moment"][2]
    assert rows["Moment"][1:6] == ("M", number, "kN·m", pytest.approx(0.36), "table 4")
    page = visible(Path("m.html").read_bytes())
    assert re.search(r"\(\d\.\d\)", page.rpartition("Moment (")[2])[0] == number
    assert live["Calculation"]["E7"].value == "=IFERROR(E6*E5^2/8/1000000,rebuild)"
    assert [cell.value for cell in live["Inputs"]["E"][3:]] == [1200, 2]
    assert live["Inputs"]["E4"].fill.fgColor.rgb == "FFFFF2CC"
    assert stored["Summary"]["A4"].value == "All checks hold."
    assert [cell.value for cell in stored["Summary"][8]][2:4] == [pytest.approx(0.72), "holds"]


def test_the_api_writes_the_same_bytes_twice(evaluate, tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        evaluate(BEAM).write(name)
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()


def test_a_report_is_no_workbook(run, write):
    done = run("diff", write("m.md", BEAM), "m.md", "--out", "d.xlsx")
    assert (done.status, ".docx" in done.err) == (2, True)


@pytest.mark.parametrize("name", ["live", "frozen"])
def test_formulas_use_only_shared_functions(name):
    found = formulas(Book(ROOT / "tests" / "data" / "workbook" / f"{name}.md").data)
    bare = (re.sub(r'"[^"]*"', "", formula) for formula in found)
    used = {function for formula in bare for function in re.findall(r"(\w+)\(", formula)}
    assert {"INDEX", "MATCH"} <= used <= set(SHARED.split())


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", '"&A1&"', "<r><t>x</t></r>", "https://a.invalid"]
)
def test_a_users_text_stays_text(write, text):
    write("m.md", method_text("same = owner", inputs="owner [text]   # =2+2"))
    book = Book("m.md", owner=text)
    inputs = openpyxl.load_workbook(io.BytesIO(book.data)).worksheets[INPUTS]
    assert [(c.value, c.data_type, c.hyperlink) for c in (inputs["A4"], inputs["E4"])] == [
        ("=2+2", "s", None),
        (text, "s", None),
    ]
    assert [cells for _, _, cells in book.rows(book.stored, CALCULATION)] == [[text], [text]]


def test_long_and_deep_formulas_stay_within_what_excel_takes(evaluate):
    long = " + ".join(f"a * {number}.125" for number in range(1500))
    branches = ", ".join(f"a < {number}, {number}" for number in range(100))
    many = ", ".join(f"a + {number}" for number in range(300))
    text = method_text(
        f"b = {long}", f"c = if({branches}, 0)", f"d = max({many})", inputs="a = 99.5"
    )
    for formula in formulas(built(evaluate(text), "xlsx")["xlsx"]):
        depths = [
            formula[:end].count("(") - formula[:end].count(")") for end in range(len(formula))
        ]
        assert len(formula) <= 8192
        assert max(depths) <= 64
        assert formula.count(",") < 255


@pytest.mark.parametrize(
    ("language", "words"), [("en", "5,000 cases in a workbook"), ("ru", "случаев в книге")]
)
def test_a_project_too_large_is_refused_with_the_limit(evaluate, tmp_path, language, words):
    text = method_text(inputs="a = 1\nb = 1", checks="c: a <= b", language=language)
    with pytest.raises(calc.CalcError, match=words):
        evaluate(text, a=range(80), b=range(80)).write("a.xlsx")
    assert not (tmp_path / "a.xlsx").exists()

"""Tables as engineers keep them. The expected values are what Excel shows."""

import csv
import datetime
import io
import itertools
import json
import re
import tracemalloc
import zipfile

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from support import amount, close, method_text

import calc
from calc.files.delimited import DELIMITERS, delimited_lines

METHOD = method_text(
    "y [mm] = (B + L) * k * (1 + pc)  # Sum",
    inputs="B [mm] = 1  # Width\nL [mm] = 2  # Length\nk = 1  # Factor\npc [%] = 0  # Share",
    checks="c: B <= 700 [mm]  # Width",
)
HEAD = ["name", "B, мм", "L, мм"]
ROWS = [["a", 600, 10], ["b", 800, 20]]
BOTH = {"a": (600, 10), "b": (800, 20)}
DAY = datetime.date(2026, 3, 4)


def book(rows, *merged, formats=None, edit=None):
    workbook, output = openpyxl.Workbook(), io.BytesIO()
    sheet = workbook.active
    for row in rows:
        sheet.append(row)
    for span in merged:
        sheet.merge_cells(span)
    for cell, pattern in (formats or {}).items():
        sheet[cell].number_format = pattern
    if edit:
        edit(sheet)
    workbook.save(output)
    return output.getvalue()


def other_sheet(rows, state="visible"):
    def edit(sheet):
        other = sheet.parent.create_sheet("Старое")
        other.sheet_state = state
        for row in rows:
            other.append(row)

    return edit


def with_formula(formula, stored, *, calculated):
    output, saved = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEAD)
        sheet.write_row(1, 0, ["a", 600])
        sheet.write_formula(1, 2, formula, value=stored)
    with zipfile.ZipFile(output) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():  # Excel removes this request when it has met it
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    return (saved if calculated else output).getvalue()


def rich(plain, marked, **font):
    return CellRichText(plain, TextBlock(InlineFont(**font), marked))


@pytest.fixture
def project(write):
    def project(table, method=METHOD):
        write("m.md", method)
        name = write("t.csv" if isinstance(table, str) else "t.xlsx", table).name
        return write("p.toml", f'method = "m.md"\ncases = "{name}"')

    return project


def sizes(path):
    result = calc.load(path).evaluate()
    names = [case.name for case in result._result.project.cases]
    return {n: tuple(round(amount(result, x, "mm", case=n), 6) for x in "BL") for n in names}


SOUND = {
    "merged down": (book([HEAD, ["a", 800, 10], ["b", None, 20]], "B2:B3"), {"a": (800, 10), "b": (800, 20)}),
    "merged both ways": (book([HEAD, ["a", 800], ["b"]], "B2:C3"), {"a": (800, 800), "b": (800, 800)}),
    "a merged name": (book([HEAD, ["a", 600, 10], [None, 800, 20]], "A2:A3"), {"a (1)": (600, 10), "a (2)": (800, 20)}),
    "a tall row": (book([HEAD, ROWS[0], [], ROWS[1]], "A2:A3", "B2:B3", "C2:C3"), BOTH),
    "a wide column": (book([["name", None, *HEAD[1:]], ["a", None, 600, 10], [None, "b", 800, 20]], "A1:B1", "A2:B2"), BOTH),
    "names under a caption": (book([["name", "Размеры"], [None, *HEAD[1:]], *ROWS], "A1:A2", "B1:C1"), BOTH),
    "a unit in the caption": (book([["name", "Размеры, мм"], [None, "B", "L"], *ROWS], "A1:A2", "B1:C1"), BOTH),
    "a caption over the header": (book([[None, "Размеры, мм"], ["name", "B", "L"], *ROWS], "B1:C1"), BOTH),
    "units under names": (book([["name", "B", "L"], [None, "мм"], *ROWS], "A1:A2", "B2:C2"), BOTH),
    "three storeys": (book([["name", "Sizes"], [None, "B", "L"], [None, "мм", "[мм]"], *ROWS], "A1:A3", "B1:C1"), BOTH),
    "storeys in CSV": ("name;Размеры;\n;B, мм;L, мм\na;600;10\nb;800;20", BOTH),
    "a row of units": ("name;B;L\nЕд. изм.;мм;см\na;600;1\nb;800;2", BOTH),
    "numbered columns": ("name;B, мм;L, мм\n1;2;3\na;600;10\nb;800;20", BOTH),
    "numbered cases": ("name;B, мм;L, мм\n1;2;3\n2;4;5", {"1": (2, 3), "2": (4, 5)}),
    "Russian headings": ("№ п/п;Наименование участка;В мм;L мм\n1;a;600;10\n2;b;800;20", BOTH),
    "an index": (",name,B [mm],L [mm]\n0,a,600,10\n1,b,800,20", BOTH),
    "a title": (book([["Наименование", "Дом", "Дата", DAY], HEAD, *ROWS]), BOTH),
    "a long title": ("Наименование объекта;Дом\nНаименование;B, мм;L, мм\na;600;10\nb;800;20", BOTH),
    "a header twice": (book([HEAD, ROWS[0], HEAD, ROWS[1]]), BOTH),
    "dates and errors aside": (book([[*HEAD, "Дата", "note"], [*ROWS[0], DAY, "#REF!"], [*ROWS[1], DAY, "=1"]]), BOTH),
    "another sheet": (book([HEAD, *ROWS], edit=other_sheet([["Наименование", "Дом"], [DAY, "=1"]])), BOTH),
    "dashes": ("name;B, мм;L, мм\na;—;10\nb;-;–", {"a": (1, 10), "b": (1, 2)}),
    "dittos in notes": ('name;B, мм;L, мм;note\nz;1;1;x\na;600;10;"\nb;800;20;"\n', {"z": (1, 1), **BOTH}),
    "dittos": ('name;B, мм;L, мм\na;800;10\nb;";"\nc;то же;-//-\nd;»;—"—', dict.fromkeys("abcd", (800, 10))),
    "a note of two lines": ('name,B [mm],L [mm],note\na,600,10,"one\ntwo, three, four, five"\nb,800,20,', BOTH),
    "a unit in the format": (book([["name", "B", "L, м"], *ROWS], formats={"B2": '0" мм"', "B3": "0\\ \\м\\м", "C2": 'General" мм"', "C3": '#,##0.0 "мм";-0'}), BOTH),
    "a rounding format": (book([HEAD, ["a", 600.4, 1200]], formats={"B2": "0", "C2": "#,##0"}), {"a": (600.4, 1200)}),
    "a calculated zero": (with_formula("=5-5", 0, calculated=True), {"a": (600, 0)}),
    "a formula with its value": (with_formula("=2*5", 10, calculated=False), {"a": (600, 10)}),
    "a raised power": (book([HEAD, ["a", rich("6*10", "2", vertAlign="superscript"), 10]]), {"a": (600, 10)}),
}  # fmt: skip


@pytest.mark.parametrize(("table", "expected"), SOUND.values(), ids=SOUND)
def test_a_sound_table_is_read_in_silence(project, run, table, expected):
    assert sizes(project(table)) == expected
    done = run("check", "p.toml")
    assert (done.err, done.status) == ("", max(width for width, _ in expected.values()) > 700)


@pytest.mark.parametrize(
    ("heading", "value", "pattern"),
    [("pc, %", 0.05, "0%"), ("pc", 0.05, "0.0%"), ("pc, %", 5, '0"%"'), ("pc", 5, "0\\%"), ("pc, %", 5, "0"), ("k", 0.05, "0%")],
)  # fmt: skip
def test_five_per_cent(project, heading, value, pattern):
    path = project(book([["name", heading], ["a", value]], formats={"B2": pattern}))
    assert amount(calc.load(path).evaluate(), heading.split(",")[0]) == close(0.05)


def hidden(kind, key):
    return lambda sheet: setattr(getattr(sheet, f"{kind}_dimensions")[key], "hidden", True)


DOUBTFUL = {
    "a total": (book([HEAD, *ROWS, ["Итого:", "=SUM(B2:B3)", 30]]), '4: remark: the row "Итого:" is taken for', BOTH),
    "a total under №": ("№;name;B, мм;L, мм\n1;a;600;10\n2;b;800;20\nВсего;;1400;", '4: remark: the row "Всего" is taken', BOTH),
    "a sum": (book([HEAD, *ROWS, ["Total", 1400, 30]]), '4: remark: the row "Total" adds up', BOTH),
    "no sum": (book([HEAD, *ROWS, ["Total", 900, 30]]), '4: remark: the row "Total" looks like', {**BOTH, "Total": (900, 30)}),
    "a merged heading": (book([HEAD, ["Фасад 1"], *ROWS], "A2:C2"), '2: remark: the row "Фасад 1" is taken', BOTH),
    "a bare name": (book([HEAD, ["Фасад 1"], *ROWS]), '2: remark: the row "Фасад 1" has only', {"Фасад 1": (1, 2), **BOTH}),
    "a signature": (book([HEAD, *ROWS, [], ["Составил", "Иванов", DAY]]), '5: remark: the row "Составил"', BOTH),
    "a date below": (book([HEAD, *ROWS, [], [DAY]]), '5: remark: the row "2026-03-04"', BOTH),
    "a cell beside": (book([HEAD, [*ROWS[0], None, "см. лист 2"], ROWS[1]]), '2: remark: "см. лист 2" stands beside', BOTH),
    "a hidden row": (book([HEAD, *ROWS], edit=hidden("row", 3)), '3: remark: the row "b" is hidden', BOTH),
    "a hidden column": (book([HEAD, *ROWS], edit=hidden("column", "B")), "1: remark: the column B is hidden", BOTH),
    "a hidden cell": (book([HEAD, *ROWS], formats={"B3": ";;;"}), "3: remark: cells that their format hides", BOTH),
    "a hidden sheet": (book([HEAD, *ROWS], edit=other_sheet([HEAD, ["c", 1, 2]], "hidden")), '1: remark: the sheet "Старое"', BOTH),
    "a struck row": (book([HEAD, *ROWS], edit=lambda s: setattr(s["A3"], "font", Font(strike=True))), "3: remark: struck-out", BOTH),
    "an odd suffix": (book([HEAD, *ROWS], formats={"B2": '0" условно"'}), "2: remark: a cell's format shows", BOTH),
    "a row above": ("c;900;5\nname;B, мм;L, мм\na;600;10\nb;800;20", "1: remark: this row stands above", BOTH),
}  # fmt: skip


@pytest.mark.parametrize(("table", "remark", "expected"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_doubtful_table_draws_one_remark(project, run, table, remark, expected):
    with pytest.warns(UserWarning, match=re.escape(remark)):
        assert sizes(project(table)) == expected
    (line,) = run("check", "p.toml").err.splitlines()
    assert re.match(rf"t\.(csv|xlsx):{re.escape(remark)}", line)


@pytest.mark.parametrize(
    "command",
    [["build", "--to", "json"], ["trace", "y"], ["sweep", "--over", "k=1,2"], ["size", "--over", "k=1,2", "--least", "k"], ["audit", "c.csv"]],
    ids=lambda command: command[0],
)  # fmt: skip
def test_each_command_shows_the_remarks(project, run, write, command):
    write("c.csv", "name,value,unit\nk,1,")
    done = run(command[0], project(DOUBTFUL["a hidden row"][0]), *command[1:])
    assert 't.xlsx:3: remark: the row "b" is hidden' in done.err


def test_a_bare_name_that_lacks_a_required_input_is_no_case(project, run):
    path = project("name;B, мм;L, мм\nФасад 1\na;600;10\nb;800;20", METHOD.replace("B [mm] = 1", "B [mm]"))  # fmt: skip
    with pytest.warns(UserWarning, match="Фасад 1"):
        assert sizes(path) == BOTH
    assert 't.csv:2: remark: the row "Фасад 1" is taken' in run("check", path).err


def open_document():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", "<document-content/>")
    return output.getvalue()


def only_hidden(sheet):
    sheet.parent.active = sheet.parent.create_sheet()
    sheet.sheet_state = "hidden"


REFUSED = {
    "never calculated": (with_formula("=2*5", 0, calculated=False), "2: the formula in C2 has no stored value"),
    "an error": (book([HEAD, ["#N/A", 1, 2]]), "2: a cell holds the spreadsheet's error #N/A"),
    "an error in CSV": ("name;B, мм\na;#ДЕЛ/0!", "2: a cell holds the spreadsheet's error"),
    "thousands": (book([HEAD, *ROWS], formats={"B3": "0.0,"}), "3: a cell holds 800, but its format"),
    "a unit by size": (book([HEAD, *ROWS], formats={"B3": '[>99]0" м";0" мм"'}), "3: a cell holds 800, but"),
    "per cent of a length": (book([HEAD, *ROWS], formats={"C2": "0%"}), '2: "1000 %" has the wrong dimension'),
    "a date for a name": (book([HEAD, [DAY, 1, 2]]), "2: the spreadsheet made a date of A2"),
    "a correction": (book([HEAD, ["a", rich("600 ", "800", strike=True), 2]]), "2: a part of B2 is struck out"),
    "a ditto of nothing": ("name;B, мм;L, мм\na;;1\nb;то же;1", "3: то же repeats the row above, which has no B"),
    "a stray quote": ('name;B, мм;note\na;600;"Север\nb;800;труба 2"\n', "2: a quote that opens in this row"),
    "points for thousands": ("name;B, мм;L, мм\na;1.200,5;1.250", "2: 1.250 is ambiguous"),
    "commas for thousands": (book([HEAD, ["a", "1,200.5", "1,250"]]), "2: 1,250 is ambiguous"),
    "no name": ("name;B, мм\n;800\nb;600", "2: name is missing"),
    "no heading": (book([HEAD[:2], *ROWS]), '2: "10" has no heading'),
    "two under one heading": (book([HEAD[:2], *ROWS], "B1:C1"), "2: the column B stands twice"),
    "both alphabets": ("name;B, мм;В, мм\na;1;2", "1: the column B stands twice"),
    "two sheets": (book([HEAD, *ROWS], edit=other_sheet([HEAD, *ROWS])), "1: several sheets"),
    "a hidden sheet": (book([HEAD, *ROWS], edit=only_hidden), "1: the table is on the hidden sheet"),
    "ods": (open_document(), "1: only .xlsx workbooks and CSV files are read; save this one as .xlsx"),
}  # fmt: skip


@pytest.mark.parametrize(("table", "message"), REFUSED.values(), ids=REFUSED)
def test_what_cannot_be_read_is_refused(project, run, table, message):
    done = run("check", project(table))
    assert done.status == 2
    assert re.match(rf"t\.(csv|xlsx):{re.escape(message)}", done.err), done.err


def test_a_huge_table_is_refused_without_being_split(project, run):
    table = "name,k\n" + "".join(f"c{n},{n}\n" for n in range(600_000))
    path = project(table)
    calc.load("m.md")
    tracemalloc.start()
    done = run("check", path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "t.csv:1: over the limit of 10,000 cases" in done.err
    assert peak < 6 * len(table)


LOOKUP = "```{lookup} t\n:file: t.xlsx\n:keys: kind\n:catalogue:\n```\n"


def test_a_look_up_and_a_catalogue_are_read_alike(write, run):
    rows = [["kind", "g, kN", "share", "pc, %", "Дата"], ["total", 5, 0.25, 0.05, DAY], ["y", None, "—", "-"]]  # fmt: skip
    formats = {"C2": "0%", "D2": "0%"}
    write("t.xlsx", book(rows, "B2:B3", formats=formats, edit=hidden("row", 3)))
    lines = 'a = t.g("y")', 'b = t.share("total")', 'c = t.pc("total")', 'd = t.g("z")'
    write("m.md", method_text(*lines) + LOOKUP)
    write("own.csv", '№;kind;g kN;рс, %\n1;w;7;—\n2;z;";3\n;Итого;14;')
    path = write("p.toml", 'method = "m.md"\n[rows]\nt = "own.csv"')
    with pytest.warns(UserWarning, match="is hidden|Итого"):
        result = calc.load(path).evaluate()
    assert [amount(result, name, "kN") for name in "ad"] == [5, 7]
    assert [amount(result, name) for name in "bc"] == [0.25, 0.05]
    errors = run("check", path).err
    assert 't.xlsx:3: remark: the row "y" is hidden' in errors
    assert 'own.csv:4: remark: the row "Итого"' in errors


def test_a_catalogue_file_with_only_a_header_draws_a_remark(write, run):
    write("t.csv", "kind,g [kN]\nx,5")
    write("m.md", method_text('a = t.g("x")') + LOOKUP.replace("t.xlsx", "t.csv"))
    write("own.csv", "kind;g, кН\n")
    done = run("check", write("p.toml", 'method = "m.md"\n[rows]\nt = "own.csv"'))
    assert done.status == 0
    assert "own.csv:1: remark: the table has no rows" in done.err


def test_claims_are_what_their_cells_show(project, run, write):
    rows = [["name", "value", "unit", "case", "checked"], ["pc", 0.0525, "%", "a", DAY], ["В", 600, "мм"], ["L", 10.125, "то же", "—"], ["k", "—"], ["c", "-", None, "b"]]  # fmt: skip
    formats = {"B2": "0.0%", "B4": "0.00"}
    claims = write("c.xlsx", book(rows, "D2:D3", formats=formats, edit=hidden("row", 3)))
    done = run("audit", project("name;B, мм;L, мм;pc, %\na;600;10,125;5,26\nb;800;10,125;1"), claims, "--json")  # fmt: skip
    found = [(c["name"], c["claimed"], c["status"]) for c in json.loads(done.out)["claims"]]
    assert found == [("pc", 5.3, "agrees"), ("B", 600, "agrees"), ("L", 10.13, "agrees"), ("c", False, "agrees")]  # fmt: skip
    assert done.err.startswith('c.xlsx:3: remark: the row "В" is hidden')


def test_a_semicolon_in_a_case_may_be_escaped(project, run):
    path = project('name,B [mm],L [mm]\na,800,20\n"a;L=20 mm",600,10')
    assert "= 610 mm" in run("trace", path, "y", "--case", r"case=a\;L=20 mm").out


@pytest.mark.parametrize("name", ["Оси 1-5; отм. +5,400", "Оси 1-5; L=3;", "Оси 1-5"])
@pytest.mark.parametrize("form", ["{}", "case={}", "k=1; case = {};L=10 mm"])
def test_a_case_is_named_with_its_semicolons(project, run, write, name, form):
    rival = "Оси 1-5" if ";" in name else "Оси 1-5; верх"
    path = project(f'name,B [mm],L [mm]\n{rival},800,20\n"{name}",600,10')
    case = form.format(name)
    assert "= 610 mm" in run("trace", path, "y", "--case", case).out
    claims = write("c.csv", f'name,value,unit,case\ny,610,mm,"{case}"')
    (claim,) = json.loads(run("audit", path, claims, "--json").out)["claims"]
    assert (claim["status"], claim["case"]["case"]) == ("agrees", name)


@pytest.mark.parametrize("delimiter", DELIMITERS)
def test_what_the_csv_module_writes_is_read_back(delimiter):
    """Every cell of up to four signs, alone and beside others, but those that spell two dittos."""
    signs = f'a "{delimiter}'
    texts = ["".join(one) for size in range(5) for one in itertools.product(signs, repeat=size)]
    texts = [t for t in texts if not t.strip(" ")[:1] == t.strip(" ")[-1:] == delimiter]
    rows = [row for t in texts for row in ([t], ["a", t], [t, '"', t], [t, delimiter + "a"])]
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows(rows)
    lines = delimited_lines(output.getvalue(), delimiter)
    read = {(line.number, i): c.text.split() for line in lines for i, c in line.cells.items()}
    cells = ((n, i, text) for n, row in enumerate(rows, 1) for i, text in enumerate(row))
    assert read == {(n, i): text.split() for n, i, text in cells if text.strip()}


@pytest.mark.parametrize("text", ['","', '" ,"', '" , "'])
def test_a_delimiter_between_two_quotes_parts_two_dittos(text):
    (line,) = delimited_lines(text, ",")
    assert [cell.text for cell in line.cells.values()] == ['"', '"']


@given(st.lists(st.sampled_from(['"', '-"-', '2"', '"x', '"x"', '"x" y', '""', "", '";"']), max_size=6))  # fmt: skip
def test_no_quotes_in_the_notes_lose_a_row_without_a_fault(notes):
    lines = list(delimited_lines("".join(f"a;{n};{note}\n" for n, note in enumerate(notes)), ";"))
    has_fault = any(cell.fault or n > 2 for line in lines for n, cell in line.cells.items())
    assert has_fault or [line.text(1) for line in lines] == [str(n) for n in range(len(notes))]

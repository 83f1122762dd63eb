import csv
import datetime
import io
import json

import openpyxl
import pytest
from support import PROJECTS, amount, close, method_text, visible

import calc

X = (PROJECTS / "x.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("75 м", "m", 75),
        ("75m", "m", 75),
        ("7,5e1 m", "m", 75),
        ("1 200,5 мм", "mm", 1200.5),
        ("1\u00a0200\u202fмм", "mm", 1200),
        ("1,143 м", "m", 1.143),
        ("−30 °С", "degC", -30),
        ("2,1·10^6 кгс/см2", "kgf/cm^2", 2.1e6),
        ("14 кгс/м²", "kgf/m^2", 14),
        ("14 кг/м2", "kgf/m^2", 14),
        ("14 кг/кв.м", "kg/m^2", 14),
        ("2 кН·м", "kN*m", 2),
        ("2 кНм", "kN*m", 2),
        ("2 кH*м", "kN*m", 2),
        ("1,5 тс", "kgf", 1500),
        ("1,5 т", "kgf", 1500),
        ("30°", "deg", 30),
        ("5 %", "", 0.05),
    ],
)
def test_a_quantity(evaluate, text, unit, expected):
    method = method_text(inputs=f"x [{unit}]" if unit else "x", language="ru")
    assert amount(evaluate(method, x=text), "x", unit) == close(expected, 1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("200 мПа", "MPa", "meant to be МПа"),
        ("200 mPa", "MPa", "meant to be MPa"),
        ("200 КН", "kN", "meant to be кН"),
        ("200", "mm", "has no unit"),
        ("30", "deg", "has no unit"),
        ("2 m", "kN", "wrong dimension"),
        ("1,200 mm", "mm", "ambiguous"),
        ("1 20 mm", "mm", "not a number"),
        ("1.2.3 mm", "mm", "not a number"),
        ("nan m", "m", "not a number"),
        ("50 degC", "K", "a difference is expected"),
    ],
)
def test_a_doubtful_quantity(evaluate, text, unit, message):
    with pytest.raises(calc.CalcError, match=message):
        evaluate(method_text(inputs=f"x [{unit}]"), x=text)


@pytest.mark.parametrize(
    ("name", "text", "key"),
    [
        ("terrain", "В", "B"),
        ("terrain", "с", "C"),
        ("wind_region", "3", "III"),
        ("wind_region", "iа", "Ia"),
        ("profile", "СО-80/1,2", "SO-80/1.2"),
        ("zone", " Угловая зона ", "corner"),
        ("bracket", "кр-с", "KR-S"),
    ],
)
def test_a_choice(name, text, key):
    assert calc.load(PROJECTS / "x.toml").evaluate(**{name: text})[name] == key


def test_mass_for_force_and_a_needless_input_draw_remarks(run):
    errors = run(
        "check", PROJECTS / "x.toml", "--set", "g_clad=14 кг/м2", "--set", "L_2=600 mm"
    ).err
    assert "единица прочитана как kgf/m^2" in errors
    assert "L_2 здесь не требуется" in errors


ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"]


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_project_however_it_was_saved(run, write, encoding):
    saved = write(
        "Мой дом/x 1.toml", X.replace(" = ", "\u00a0= ").replace("\n", "\r\n").encode(encoding)
    )
    assert run("check", saved, "--json").out == run("check", PROJECTS / "x.toml", "--json").out


def as_csv(rows, delimiter=",", encoding="utf-8"):
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter).writerows(rows)
    return "t.csv", output.getvalue().encode(encoding)


def as_workbook(rows):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(
            [float(c) if isinstance(c, str) and c.replace(".", "", 1).isdigit() else c for c in row]
        )
    book.save(output)
    return "t.xlsx", output.getvalue()


def in_russian(rows):
    return [
        [cell.replace(".", ",") if cell[:1].isdigit() else cell for cell in row] for row in rows
    ]


def untidy(rows):
    head, *body = ([f" {cell}\u00a0" for cell in row] + ["", ""] for row in rows)
    return [["Таблица 1, лист 2"], [], [head[0].upper(), *head[1:]], [""] * 4, *body, []]


FORMS = {
    **{encoding: lambda rows, e=encoding: as_csv(rows, encoding=e) for encoding in ENCODINGS},
    "semicolons": lambda rows: as_csv(in_russian(rows), ";", "cp1251"),
    "tabs": lambda rows: as_csv(in_russian(rows), "\t", "utf-16"),
    "quoted commas": lambda rows: as_csv(in_russian(rows)),
    "untidy": lambda rows: as_csv(untidy(rows), ";"),
    "with remarks": lambda rows: as_csv(
        [["```"], [*rows[0], "Примечание"], *([*row, "x"] for row in rows[1:]), ["```"]]
    ),
    "workbook": as_workbook,
    "untidy workbook": lambda rows: as_workbook(untidy(in_russian(rows))),
}
CASES = [
    ["name", "zone", "L_1, мм", "B"],
    ["Низ", "typical", "900.5", "0.6 м"],
    ["Угол", "corner", "600", ""],
]
CATALOGUE = [
    ["profile", "t [mm]", "g_guide [kgf/m]", "A [cm^2]", "J (см4)", "W, см3"],
    ["Свой", "1.5", "2.5", "3.25", "12.5", "4.5"],
]
CLAIMS = [
    ["name", "value", "unit", "case"],
    ["w", "2.01", "кПа", "zone=corner"],
    ["k_z", "1.42", "", ""],
]
COMMON = X.partition("[[case]]")[0]


@pytest.mark.parametrize("form", FORMS)
def test_a_table_of_cases(write, form):
    table = write(*FORMS[form](CASES))
    result = calc.load(write("p.toml", f'cases = "{table.name}"\n{COMMON}')).evaluate()
    assert [amount(result, "L_1", "mm", case=case) for case in ("Низ", "Угол")] == [900.5, 600]
    assert amount(result, "B", "mm") == 600


@pytest.mark.parametrize("form", FORMS)
def test_a_catalogue(write, form):
    table = write(*FORMS[form](CATALOGUE))
    result = calc.load(write("p.toml", f'{COMMON}[rows]\nprofiles = "{table.name}"')).evaluate(
        profile="Свой"
    )
    assert [amount(result, "W", "cm^3"), amount(result, "J", "cm^4")] == [4.5, 12.5]


@pytest.mark.parametrize("form", FORMS)
def test_a_table_of_claims(run, write, form):
    claims = json.loads(
        run("audit", PROJECTS / "x.toml", write(*FORMS[form](CLAIMS)), "--json").out
    )["claims"]
    assert [(claim["claimed"], claim["status"]) for claim in claims] == [
        (2.01, "agrees"),
        (1.42, "slip"),
    ]


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (("t.csv", "name,L [mm]\na,900,5"), "t.csv:2: this row has a cell with no heading"),
        (("t.csv", 'name,L [mm]\na,"1,200"'), "t.csv:2: 1,200 is ambiguous"),
        (("t.csv", "name;L [mm]\na;900,5\nb;1.200"), "t.csv:3: 1.200 is ambiguous"),
        (("t.csv", "name;L [mm]\na;900.5\nb;1,200"), "t.csv:3: 1,200 is ambiguous"),
        (("t.csv", "name,L\na,900"), 't.csv:2: "900" has no unit'),
        (("t.csv", "name,l [mm]\na,900"), "t.csv:1: the method has no input l; did you mean L?"),
        (("t.csv", "name,L [mm],L [m]\na,1,2"), "t.csv:1: the column L stands twice"),
        (("t.csv", "name,L [mm]\na,1\na,2"), 't.csv:3: the case "a" is already at t.csv:2'),
        (("t.csv", "name,L [mm]\n"), "t.csv:1: the table has no rows"),
        (("t.csv", "name,L [mm]\nУгловая зона,1".encode("cp866")), "t.csv:1: the encoding is not"),
        (("t.xlsx", "name,L"), "t.xlsx:1: can't read"),
        (
            as_workbook([["name", "L [mm]"], ["a", datetime.date(2026, 5, 1)]]),
            "t.xlsx:2: the spreadsheet made a date of B2",
        ),
        (
            as_workbook([["name", "L [mm]"], ["a", "=1+1"]]),
            "t.xlsx:2: the formula in B2 has no stored value",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_ambiguous_table_is_refused(run, write, file, message):
    write("m.md", method_text(inputs="L [mm] = 1"))
    assert (
        message
        in run("check", write("p.toml", f'method = "m.md"\ncases = "{write(*file).name}"')).err
    )


ROW = '[[rows.profiles]]\nprofile = "Свой"\nt = "1.5 mm"\ng_guide = "2 kgf/m"\nA = "3 cm^2"\nJ = "12 cm^4"\nW = "4500 mm^3"\n'


def test_a_row_in_the_project_is_used_and_marked(write, tmp_path):
    result = calc.load(write("p.toml", COMMON + ROW)).evaluate(profile="Свой")
    result.write("p.html")
    assert amount(result, "W", "cm^3") == 4.5
    page = visible((tmp_path / "p.html").read_bytes())
    assert "см³ (профиль направляющей Свой, данные проекта)" in page


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"4500', '"-4500', "больше нуля"),
        ("Свой", "SO-80/1.2", "уже есть"),
        ("W =", "w =", "нет столбца w"),
        ("W =", "# W =", r"p\.toml:\d+: .* не заполнено W"),
        ("profiles", "wind_height", "wind_height"),
    ],
)
def test_a_bad_row_is_refused(write, old, new, message):
    with pytest.raises(calc.CalcError, match=message):
        calc.load(write("p.toml", COMMON + ROW.replace(old, new))).evaluate(profile="Свой")


def test_cases_may_fix_list_or_leave_an_all_input(run, write):
    write(
        "m.md",
        method_text(
            "y = n * 2", inputs="zone = all in a, b\nn = 1", checks='c: y <= if(zone == "a", 9, 5)'
        ),
    )
    cases = '[[case]]\nname = "P"\nzone = "a"\nn = [3, 4]\n[[case]]\nname = "Q"\n'
    results = json.loads(run("check", write("p.toml", f'method = "m.md"\n{cases}'), "--json").out)
    assert results["verdict"] == "pass"
    assert sorted(tuple(check["case"].values()) for check in results["checks"]) == [
        ("P", "a", "3"),
        ("P", "a", "4"),
        ("Q", "a", "1"),
        ("Q", "b", "1"),
    ]

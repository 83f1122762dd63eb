"""`{rows}`, and the functions along an axis."""

import json
import random
import statistics
from itertools import accumulate

import pandas
import pytest
from support import amount, close, method_text

import calc

ROWS = """```{rows} layer
:title: Layers
%s
t [mm] in 0 <..   # Thickness
k = 1.5           # Factor
```
"""
LAYERS = [("Screed", 50), ("Slab", 200), ("Tiles", 10)]
TABLES = "".join(f'[[rows.layer]]\nname = "{name}"\nt = "{t} mm"\n' for name, t in LAYERS)


@pytest.fixture
def project(write):
    def project(text, *lines, options="", **blocks):
        write(
            "m.md",
            method_text(*lines or ["s [mm] = sum(k * t over layer)"], **blocks) + ROWS % options,
        )
        return write("p.toml", f'method = "m.md"\n{text}')

    return project


def column(result, name, unit="mm", **case):
    return amount(result, name, unit, **case).tolist()


def test_rows_have_their_names_and_numbers(project):
    result = calc.load(project(TABLES)).evaluate()
    assert amount(result, "s", "mm") == close(390)
    assert amount(result, "t", "mm", layer="Slab") == amount(result, "t", "mm", layer=2) == 200
    assert list(result.values.query("name == 't'").layer) == ["Screed", "Slab", "Tiles"]


def test_equal_rows_are_all_kept(project):
    assert amount(calc.load(project(TABLES * 2)).evaluate(), "s", "mm") == close(780)


def test_one_row(project):
    result = calc.load(project('[[rows.layer]]\nt = "2 mm"')).evaluate()
    assert amount(result, "s", "mm") == close(3)
    assert len(result.values.query("name == 't'")) == 1


@pytest.mark.parametrize(
    "text",
    ["Наименование;t, мм;k\nСтяжка;50;1,5\nПлита;210;\nИтого;260;\n", "t [cm]\n5\n20\n1\n"],
)
@pytest.mark.filterwarnings("ignore:.*passed over")
def test_rows_from_a_file(project, write, text):
    write("rows.csv", text)
    result = calc.load(project('[rows]\nlayer = "rows.csv"')).evaluate()
    assert amount(result, "s", "mm") == close(390)


@pytest.mark.parametrize(
    "frame",
    [
        pandas.DataFrame({"t [mm]": [50, 210], "k": [1.5, None]}, index=["a", "b"]),
        [{"name": "a", "t": "5 cm"}, {"name": "b", "t": "0.21 m", "k": 1.5}],
    ],
)
def test_rows_from_python(project, frame):
    result = calc.load(project(TABLES)).evaluate(layer=frame)
    assert (amount(result, "s", "mm"), amount(result, "t", "mm", layer="b")) == (
        close(390),
        close(210),
    )


def test_cases_and_a_grid_from_pandas(write):
    project = calc.load(write("m.md", method_text("y [mm] = 2 * x", inputs="x [mm] = 1")))
    result = project.evaluate(cases=pandas.DataFrame({"x [cm]": [1, 2]}))
    assert column(result, "y") == [20, 40]
    assert list(project.sweep({"x": pandas.Series([3, 4])}, show=["y"])["y [mm]"]) == [6, 8]


def test_each_case_may_have_rows_of_its_own(project):
    cases = '[[case]]\nname = "A"\n[[case]]\nname = "B"\n[case.rows]\nlayer = [{name = "Slab", t = "4 mm"}]\n'
    lines = "s [mm] = sum(t over layer)", "n = count(layer)", "after [mm] = next(t over layer)"
    result = calc.load(project(TABLES + cases, *lines)).evaluate()
    assert (column(result, "s"), column(result, "n", "")) == ([close(260), close(4)], [3, 1])
    assert column(result, "after") == [200, 10, 50, 4]
    assert column(result, "t", layer="Slab") == [200, 4]


def test_the_method_counts_the_rows_that_a_case_lacks(write):
    rows = "```{rows} band\n:key: bands\n:count: n\nz [m] = band * 10 [m]\n```\n"
    write("m.md", method_text("top [m] = max(z over band)", inputs="n = 4") + rows)
    cases = '[[case]]\nname = "A"\n[[case]]\nname = "B"\n[[case.rows.bands]]\nz = "7 m"\n'
    result = calc.load(write("p.toml", f'method = "m.md"\n{cases}')).evaluate()
    assert (column(result, "z", "m"), column(result, "top", "m")) == ([10, 20, 30, 40, 7], [40, 7])


def test_optional_rows_leave_a_check_open_and_are_asked_for(project, run):
    path = project("", options=":optional:", checks="thin: s <= 1 [m]")
    done = run("check", path)
    assert done.status == 3
    assert "layer ?" in done.out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "p.toml:1: the project gives no rows layer (Layers)"),
        (TABLES + '[[rows.layer]]\nt = "5"', 'p.toml:12: row 4, column t: "5" has no unit'),
        (TABLES + '[[rows.layer]]\nt = "-5 mm"', "p.toml:12: t = -5 mm"),
        (TABLES + "[[rows.layer]]\nk = 2", "p.toml:11: this row has no t"),
        (TABLES + "[[rows.layer]]\nT = 2", "p.toml:12: the table layer has no column T"),
        ('[inputs]\nt = "1 mm"\n' + TABLES, "p.toml:3: t is a column of the rows layer"),
        ('[[case]]\nname = "A"\n[[case.rows.layer]]\nt = "x"', "p.toml:5: row 1, column t:"),
        ("[rows]\nlayer = []", "p.toml:3: "),
        ('[[rows.layer]]\nt = "1 mm"\n' * 1001, "1,000 rows"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_row_names_its_place(project, text, message):
    with pytest.raises(calc.CalcError) as caught:
        calc.load(project(text)).evaluate()
    assert message in str(caught.value)


@pytest.mark.parametrize("seed", range(8))
def test_functions_along_an_axis_agree_with_python(project, seed):
    draw = random.Random(seed)
    ts = [draw.randint(1, 99) for _ in range(draw.randint(2, 9))] + [60, 70]
    draw.shuffle(ts)
    thick = [t for t in ts if t > 50]
    expected = {
        "mean(t over layer)": statistics.mean(ts),
        "stdev(t over layer)": statistics.stdev(ts),
        "stdev(t over layer when t > 50 [mm])": statistics.stdev(thick),
        "min(t over layer when t > 50 [mm])": min(thick),
        "sum(t over layer when t > 1 [m])": 0,
        "count(layer when t > 50 [mm]) * 1 [mm]": len(thick),
        "cumsum(t over layer)": list(accumulate(ts)),
        "cumsum(t over layer when t > 50 [mm])": list(accumulate(t * (t > 50) for t in ts)),
        "previous(t, 0 over layer)": [0, *ts[:-1]],
        "next(t over layer)": [*ts[1:], ts[0]],
    }
    lines = [f"x{number} [mm] = {formula}" for number, formula in enumerate(expected)]
    result = calc.load(project("", *lines)).evaluate(layer=[{"t [mm]": t} for t in ts])
    result.write("r.json")
    with open("r.json", encoding="utf-8") as file:  # noqa: PTH123
        records = json.load(file)["values"]
    for number, values in enumerate(expected.values()):
        found = [record for record in records if record["name"] == f"x{number}"]
        values = values if isinstance(values, list) else [values]
        assert [record["value"] for record in found] == pytest.approx(values)
        printed = [float(record["printed"]["result"].split()[0]) for record in found]
        assert printed == pytest.approx(values, rel=2e-3)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("max(t over layer when t > 1 [m])", "layer"),
        ("stdev(t over layer when t > 100 [mm])", "at least two labels"),
        ("previous(t, 1 over layer)", "dimensions differ"),
        ("sum(t when t > 0)", "a filter follows the axis"),
    ],
)
def test_what_has_no_value_is_refused(project, formula, message):
    with pytest.raises(calc.CalcError, match=message):
        calc.load(project(TABLES, f"x = {formula}")).evaluate()


def test_a_filter_guards_what_it_leaves_out(project):
    line = "x = sum(sqrt(t / 1 [mm] - 46) over layer when t > 46 [mm])"
    assert amount(calc.load(project(TABLES, line)).evaluate(), "x") == close(2 + 154**0.5)


def test_the_commands_follow_rows(project, run, write):
    path = project(
        TABLES, "s [mm] = c * sum(t over layer)", inputs="c = 1", checks="thin: t <= c * 150 [mm]"
    )
    assert "200 mm" in run("trace", path, "s").out
    assert [
        line.split(",")[2] for line in run("sweep", path, "--over", "c=1,2").out.split()[1:]
    ] == ["fail", "pass"]
    write("claims.csv", "name,value,unit,case\nt,200,mm,layer=Slab\ns,250,mm,\n")
    claims = json.loads(run("audit", path, "claims.csv", "--json").out)["claims"]
    assert [claim["status"] for claim in claims] == ["agrees", "slip"]
    write("q.toml", path.read_text().replace("200 mm", "120 mm"))
    (change,) = json.loads(run("diff", path, "q.toml", "--json").out)["inputs"]
    assert (change["name"], change["case"], change["new"]) == ("t", {"layer": "Slab"}, 120)


def test_a_new_project_has_a_row_to_fill_in(project, run):
    project("")
    assert run("new", "n.toml", "--method", "m.md").status == 0
    assert amount(calc.load("n.toml").evaluate(), "s", "mm") == close(1.5)


def test_a_row_with_only_a_name_counts_where_every_column_has_a_default(run, write):
    rows = "```{rows} bar\n:title: Bars\n\nn = 2   # Number\n```\n"
    write("m.md", method_text(checks="few: sum(n over bar) <= 4   # Few") + rows)
    write("bars.csv", "name,n\nTop,3\nBottom,\n")
    done = run("check", write("p.toml", 'method = "m.md"\n[rows]\nbar = "bars.csv"'))
    assert (done.status, done.out.split()[1]) == (1, "1.25")
    assert 'bars.csv:3: remark: the row "Bottom" has only a name' in done.err


@pytest.mark.parametrize("heading", ["layer", "rows.layer", "rows", "t [mm]"])
def test_a_table_of_cases_says_where_a_cases_rows_go(project, write, heading):
    write("cases.csv", f"name,{heading}\nA,1\n")
    with pytest.raises(calc.CalcError, match=r"cases\.csv:1: .*its own \[case\.rows\]"):
        calc.load(project(f'cases = "cases.csv"\n{TABLES}'))


@pytest.mark.parametrize("line", ["layer = mine", "t = 1 [mm]"])
def test_a_use_says_how_a_chapters_rows_are_given(evaluate, write, line):
    write("c.md", ROWS % "")
    with pytest.raises(calc.CalcError, match=r"can't bind .*\[\[rows\.top\.layer\]\]"):
        evaluate(method_text() + f"```{{use}} c.md as top\n{line}\n```\n")


def test_rows_without_a_title_are_told_to_get_one(run, write):
    done = run("check", write("m.md", "```{rows} bar\n:count: 2\n\nn = 2   # Number\n```\n"))
    assert ":title:" in done.err


@pytest.mark.parametrize("count", ["1 / 0.4", "0", "-1"])
def test_a_count_of_rows_is_never_rounded_quietly(project, count):
    with pytest.raises(calc.CalcError, match="must give a whole number, 1 or more"):
        calc.load(project("", options=f":count: {count}")).evaluate()


def test_an_open_running_sum_names_the_column_that_lacks_a_cell(run, write):
    rows = "```{rows} bar\n:title: Bars\n\n| name | n | U |\n| a | 1 | 2 |\n| b | 1 | |\n\nn\nU = optional\n```\n"
    done = run("check", write("m.md", method_text(checks="c: cumsum(U over bar) <= 9") + rows))
    assert (done.status, done.out.splitlines()[0].endswith("U ?")) == (3, True)

import csv
import io
import json
import random
import tracemalloc

import numpy as np
import openpyxl
import pytest
from support import PROJECTS, built, close, method_text, visible

import calc

GRIDS = {
    "x": {
        "fixing": ["none", "vertical", "horizontal", "slab"],
        "scheme": [1, 2, 3, 4],
        "z_e": ["4 m", "47 m", "130 m"],
        "norms": ["SP20-2016", "SP20-2011"],
        "a": ["0 mm", "200 mm"],
        "B": ["500 mm", "1200 mm"],
    },
    "aluminium-moscow-4": {
        "scheme": [1, 2, 3, 4],
        "z_e": ["10 m", "70 m", "90 m"],
        "B": ["1000 mm", "1800 mm"],
    },
}


@pytest.mark.parametrize("name", GRIDS)
def test_a_cell_equals_the_same_inputs_alone(name, monkeypatch):
    monkeypatch.setattr("calc.sweeps.sweep._CHUNK", 100)
    project, grid = calc.load(PROJECTS / f"{name}.toml"), GRIDS[name]
    extra = {"e_2a": "30 mm"} if name == "x" else {}
    table = project.sweep(grid, show=["sigma"], **extra)
    columns = list(table.columns[: len(grid)])
    cells = list(table.groupby(columns))
    verdicts = set()
    for values, rows in random.Random(1).sample(cells, min(len(cells), 60)):
        units = (column.partition("[")[2].rstrip("]") for column in columns)
        inputs = {
            key: f"{value} {unit}".strip()
            for key, value, unit in zip(grid, values, units, strict=True)
        }
        verdicts.update(rows.verdict)
        try:
            alone = project.evaluate(**inputs, **extra)
        except calc.CalcError:
            assert "invalid" in set(rows.verdict)
            continue
        assert (
            max(rows.verdict, key=["pass", "incomplete", "fail", "invalid"].index) == alone.verdict
        )
        assert rows["sigma [MPa]"].max() == close(
            alone.values.query("name == 'sigma'").value.max(), 1e-12
        )
    assert {"invalid", "fail"} < verdicts


METHOD = method_text(
    'y [kN] = 10 [kN/m] * x * if(zone == "corner", 2, 1)',
    inputs="x [m] = 1 in 0 .. 5\nzone = all in typical, corner\nN [kN] = 35\nu = optional",
    checks="strength: y <= N\nextra: 1 <= u",
)


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def test_csv(run, write):
    done = run(
        "sweep", write("m.md", METHOD), "--over", "x=1,5;6", "--show", "y", "--set", "N=20 kN"
    )
    assert rows_of(done.out) == [
        ["x [m]", "zone", "y [kN]", "utilisation", "verdict", "reason"],
        ["1.5", "typical", "15", "0.75", "incomplete", ""],
        ["1.5", "corner", "30", "1.5", "fail", ""],
        ["6", "typical", "", "", "invalid", "x = 6 m is out of range: it must be at most 5 m"],
        ["6", "corner", "", "", "invalid", "x = 6 m is out of range: it must be at most 5 m"],
    ]
    assert done.err.count("stop nothing: extra") == 1


@pytest.mark.parametrize("chunk", [2, 6, 1000])
def test_greatest(run, write, monkeypatch, chunk):
    monkeypatch.setattr("calc.sweeps.sweep._CHUNK", chunk)
    done = run("sweep", write("m.md", METHOD), "--over", "N=7,35,500", "--greatest", "x=0.5:7:0.5")
    assert [row[1] for row in rows_of(done.out)[1:]] == ["0.5", "", "3.5", "1.5", "5", "5"]


def test_a_grid_accepts_a_cyrillic_look_alike(run, write):
    done = run("sweep", write("m.md", METHOD), "--over", "\u0445=1,2", "--set", "zone=corner")
    assert [row[0] for row in rows_of(done.out)] == ["x [m]", "1", "2"]


def test_both_ends_of_a_grid_are_included(run, write):
    done = run("sweep", write("m.md", METHOD), "--over", "x=0.1:0.3:0.1", "--set", "zone=corner")
    assert [row[0] for row in rows_of(done.out)[1:]] == ["0.1", "0.2", "0.3"]


def test_a_case_name_stays_text_in_a_spreadsheet(run, write):
    write("m.md", METHOD)
    project = write("p.toml", 'method = "m.md"\n[[case]]\nname = "=1+1"\nzone = "corner"')
    assert rows_of(run("sweep", project, "--over", "x=1").out)[1][1] == "'=1+1"
    run("sweep", project, "--over", "x=1", "--out", "t.xlsx")
    sheet = openpyxl.load_workbook("t.xlsx").active
    assert (sheet["B2"].value, sheet["B2"].data_type, sheet["A2"].value, sheet.freeze_panes) == (
        "=1+1",
        "s",
        1,
        "A2",
    )


SIZED = method_text(
    inputs="n = 1\nzone = all in a, b", checks='hole: n != 3\nenough: n >= if(zone == "a", 2, 3)'
)


@pytest.mark.parametrize("chunk", [2, 1000])
def test_size_assumes_no_monotonic_check(run, write, monkeypatch, chunk):
    monkeypatch.setattr("calc.sweeps.sweep._CHUNK", chunk)
    done = run("size", write("m.md", SIZED), "--over", "n=1:9:1", "--least", "n * 2", "--json")
    a, b = json.loads(done.out)["cases"]
    assert [
        (c["best"]["inputs"], c["best"]["cost"], c["next_cheaper"]["check"]) for c in (a, b)
    ] == [({"n": "2"}, 4, "enough"), ({"n": "4"}, 8, "hole")]
    assert [v["inputs"]["n"] for v in a["runners_up"]] == ["4", "5", "6"]


def test_size_finds_nothing(run, write):
    assert run("size", write("m.md", SIZED), "--over", "n=1,3", "--least", "n").status == 1


def test_the_lines_that_size_prints_make_a_project_that_passes(run, write):
    done = run(
        "size",
        PROJECTS / "x.toml",
        "--over",
        "profile",
        "--over",
        "B=400,600",
        "--least",
        "g_guide / B",
    )
    common = (PROJECTS / "x.toml").read_text(encoding="utf-8").partition("[[case]]")[0]
    sized = calc.load(write("p.toml", common + done.out[done.out.index("[[case]]") :])).evaluate()
    assert sized.verdict == "pass"
    assert sized["g_guide"] < calc.load(PROJECTS / "x.toml").evaluate()["g_guide"]


def test_large_arrays_leave_their_operands_alone(evaluate):
    result = evaluate(
        method_text("s = a + b", "t = (s * 2 + s) / 3 * s - s", "u = s", inputs="a\nb"),
        a=range(1, 51),
        b=range(1, 41),
    )
    assert [result.value(name, a=7, b=3) for name in "stu"] == [10, 90, 10]


def peak_bytes(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_long_chain_is_swept_in_the_memory_of_a_short_one(write):
    chain = (f"x_{k} = x_{k - 1} + a * b" for k in range(1, 201))
    project = calc.load(write("m.md", method_text(*chain, inputs="a = 1\nb = 1\nx_0 = 0")))
    grid = {"a": np.arange(300), "b": np.arange(300)}
    project.sweep({"a": [1]})  # so that importing pandas isn't counted
    table, peak = peak_bytes(lambda: project.sweep(grid, show=["x_7", "x_200"]))
    assert (table.x_7 == 7 * table.a * table.b).all()
    assert (table.x_200 == 200 * table.a * table.b).all()
    assert peak < 40 * table.a.nbytes  # all the formulas would take 200


def test_a_sweep_keeps_what_a_condition_an_assumption_or_a_search_reads_late(write):
    method = method_text(
        "double = 2 * a", "half = a / 2", "limit = 10 - a", "most = search(b, 1, 20, 1)",
        inputs="a = 1\nb = 1", checks="c: b <= limit",
    )  # fmt: skip
    late = "```{assume}\ndouble <= 6  # Too large\n```\n\n````{when} half > 1\nA sentence.\n````\n"
    table = calc.load(write("m.md", method + late)).sweep({"a": [1, 3, 4]}, show=["most"])
    assert table.most[:2].tolist() == [9, 7]
    assert table.verdict.tolist() == ["pass", "pass", "invalid"]
    assert "double = 8" in table.reason[2]


@pytest.mark.parametrize("dtype", [float, np.float32, int])
def test_an_array_is_the_same_grid_as_a_list(write, dtype):
    method = method_text("y [m] = x * n", inputs="x [mm] = 1 in 0 .. 50\nn = 2 in 2, 3, 5")
    project, chance = calc.load(write("m.md", method)), np.random.default_rng(3)
    xs, ns = chance.uniform(-10, 60, 40).astype(dtype), np.array([5, 2], dtype)
    table = project.sweep({"x": xs, "n": ns}, show=["y"])
    assert table.equals(project.sweep({"x": list(xs), "n": list(ns)}, show=["y"]))
    assert set(table.verdict) == {"none", "invalid"}
    for bad in ({"x": np.array([1, np.nan])}, {"x": np.array([])}, {"n": np.array([4])}):
        with pytest.raises(calc.CalcError):
            project.sweep(bad)


LABELLED = (
    method_text(
        "M = if(load == 1, 2, load == 2, -10 * x, 50)",
        "small = abs(M) < 8",
        "other = load != 3",
        inputs="x = 1\nice = false",
        checks="strength: abs(M) <= 20\nfirst: M <= 2.5 + 100 * x\n    :kind: detailing\nadvice: x <= 0.5\n    :kind: advisory",
    )
    + "```{axis}\nload in 1, 2, 3 when ice\n```\n"
)


def test_a_row_shows_the_label_that_governs_among_those_that_apply(write):
    project = calc.load(write("m.md", LABELLED))
    table = project.sweep({"ice": [False, True], "x": [0, 0.5, 1, 3]}, show=["M", "small", "other"])
    assert table.M.tolist() == [2, -5, -10, -30, 50, 50, 50, 50]
    assert table.small.tolist() == [True, True, False, False, False, False, False, False]
    assert table.other.tolist() == [True] * 4 + [False] * 4
    assert table.utilisation.tolist() == [0.1, 0.25, 0.5, 1.5, 2.5, 2.5, 2.5, 2.5]
    assert table.verdict.tolist() == ["pass"] * 3 + ["fail"] * 5


def test_a_fault_at_one_label_makes_the_row_invalid(write):
    method = method_text("y = sqrt(x - i)", inputs="x = 5") + "```{axis}\ni in 1 .. 3\n```\n"
    assert calc.load(write("m.md", method)).sweep({"x": [2, 3]}).verdict.tolist() == [
        "invalid",
        "none",
    ]


@pytest.mark.parametrize("chunk", [3, 1000])
@pytest.mark.parametrize("seed", range(3))
def test_size_agrees_with_trying_every_variant(run, write, monkeypatch, seed, chunk):
    monkeypatch.setattr("calc.sweeps.sweep._CHUNK", chunk)
    moment, shear = (
        random.Random(seed + k).uniform(*span) for k, span in enumerate([(40, 90), (8, 16)])
    )
    checks = f"bending: {moment} <= b * h^2\nshear: {shear} <= b^2 * h"
    method = write("m.md", method_text(inputs="b = 1\nh = 1 in 1 .. 7", checks=checks))
    done = run(
        "size", method, "--over", "b=1:6:1", "--over", "h=1:8:1", "--least", "b * h", "--json"
    )
    (found,) = json.loads(done.out)["cases"]
    variants = sorted(
        (b * h, *max((moment / (b * h**2), "bending"), (shear / (b**2 * h), "shear")), b, h)
        for b in range(1, 7)
        for h in range(1, 8)
    )
    passing = [variant for variant in variants if variant[1] <= 1]
    cheaper = max((v for v in variants if v[0] < passing[0][0]), key=lambda v: (v[0], -v[1]))
    assert [
        (
            v["cost"],
            close(v["utilisation"]),
            v["check"],
            int(v["inputs"]["b"]),
            int(v["inputs"]["h"]),
        )
        for v in (found["best"], *found["runners_up"], found["next_cheaper"])
    ] == [*passing[:4], cheaper]


def test_size_never_offers_a_variant_outside_the_methods_scope(run, write):
    method = write("m.md", method_text(inputs="n = 3 in 2 .. 9", checks="c: 1 <= n"))
    (found,) = json.loads(run("size", method, "--over", "n=1:4:1", "--least", "n", "--json").out)[
        "cases"
    ]
    assert found["best"]["inputs"] == {"n": "2"}


@pytest.mark.parametrize("chunk", [2, 1000])
def test_of_equal_costs_the_lower_utilisation_wins(run, write, monkeypatch, chunk):
    monkeypatch.setattr("calc.sweeps.sweep._CHUNK", chunk)
    method = write("m.md", method_text(inputs="n = 1", checks="c: 1 <= n"))
    done = run("size", method, "--over", "n=1:9:1", "--least", "n * 0.1 / n", "--json")
    (found,) = json.loads(done.out)["cases"]
    assert [v["inputs"]["n"] for v in (found["best"], *found["runners_up"])] == list("9876")


QUALIFIED = method_text(
    "z_e [m] = 2 * z",
    inputs="n = 1\nz [m] = 5\nzone = all in a, b",
    checks='enough: n >= if(zone == "a", 2, 3)\nneat: n != 5   # Neatness\n    :kind: advisory',
) + (
    "```{proviso}\nIt holds up to {z_e}.\n```\n\n"
    ":::{when} n <= 6\n```{proviso}\nBuckling isn't checked.\n```\n:::\n\n"
    "```{assume}\n:otherwise: remark\nn > 1   # Only a failing row has this\n"
    'n != 4 or zone == "a"   # The catalogue is doubtful\n```\n'
)


@pytest.mark.parametrize("chunk", [2, 1000])
def test_a_sweep_gives_the_provisos_of_its_passing_rows(run, write, monkeypatch, chunk):
    monkeypatch.setattr("calc.sweeps.sweep._CHUNK", chunk)
    done = run("sweep", write("m.md", QUALIFIED), "--over", "z=5,8", "--over", "n=1:8:1")
    assert rows_of(done.out)[0] == ["z [m]", "n", "zone", "utilisation", "verdict", "reason"]
    assert done.err.splitlines() == [
        "proviso: It holds up to 10\xa0m; 16\xa0m.",
        "proviso: Buckling isn't checked (n = 2; 3; 4; 5; 6).",
        "proviso: The catalogue is doubtful (n = 4, zone = b).",
        "proviso: An advisory check doesn't hold: Neatness (n = 5).",
    ]


def test_a_workbook_and_a_data_frame_carry_the_provisos(run, write):
    expected = ["It holds up to 10\xa0m.", "Buckling isn't checked (n = 6)."]
    run("sweep", write("m.md", QUALIFIED), "--over", "n=6,7", "--out", "t.xlsx")
    cells = openpyxl.load_workbook("t.xlsx")["remarks"]["A"]
    assert [cell.value for cell in cells] == [f"proviso: {text}" for text in expected]
    assert calc.load("m.md").sweep({"n": [6, 7]}).attrs["provisos"] == expected


def test_a_sweep_in_a_note_says_which_cells_have_a_proviso(write):
    table = "\n```{sweep} Range\n:rows: zone\n:columns: n\n\nn = 6, 7\n```\n"
    result = calc.load(write("m.md", QUALIFIED + table)).evaluate(n=8)
    assert "Buckling isn't checked (n = 6)." in visible(built(result, "html")["html"])


@pytest.mark.parametrize("chunk", [2, 1000])
def test_size_marks_provisos_and_offers_a_variant_with_fewer(run, write, monkeypatch, chunk):
    monkeypatch.setattr("calc.sweeps.sweep._CHUNK", chunk)
    command = "size", write("m.md", QUALIFIED), "--over", "n=1:9:1", "--least", "n"
    done = run(*command, "--set", "zone=b")
    assert [" ".join(line.split()) for line in done.out.splitlines()][:12] == [
        "best n = 3 3 pass 1.00 enough [1]",
        "runner-up n = 4 4 pass 0.75 enough [1][2]",
        "runner-up n = 5 5 pass 0.60 enough [1][3]",
        "runner-up n = 6 6 pass 0.50 enough [1]",
        "fewer provisos n = 7 7 pass 0.43 enough",
        "next cheaper n = 2 2 fail 1.50 enough",
        "",
        "Provisos:",
        "[1] Buckling isn't checked.",
        "[2] The catalogue is doubtful.",
        "[3] An advisory check doesn't hold: Neatness.",
        "It holds up to 10 m.",
    ]
    case = json.loads(run(*command, "--json").out)["cases"][0]
    assert case["best"]["provisos"] == ["It holds up to 10\xa0m.", "Buckling isn't checked."]
    assert (done.status, case["fewer_provisos"]["inputs"]) == (0, {"n": "7"})


def test_size_offers_a_complete_variant_beside_an_incomplete_best(run, write):
    method = method_text(inputs="n = 1\nu = optional", checks="some: n >= 1")
    method += ":::{when} n < 8\n```{check}\nextra: n <= u\n```\n:::\n"
    done = run("size", write("m.md", method), "--over", "n=1:9:1", "--least", "n", "--json")
    case = json.loads(done.out)["cases"][0]
    assert (case["best"]["verdict"], case["fewer_provisos"]["inputs"]) == ("incomplete", {"n": "8"})


def test_a_profile_with_no_outline_is_no_bare_pass(run):
    over = PROJECTS / "x.toml", "--over", "profile=GO2R-50/60/1.2,SO-70/1.0"
    words = "Местная устойчивость направляющей не проверена: контур её сечения (ГО-2р-50/60/1,2)"
    assert words in run("sweep", *over).err
    assert f"[1] {words}" in run("size", *over, "--least", "g_guide").out


def test_the_lines_that_size_prints_keep_a_cases_own_rows(run, write):
    rows = "```{rows} layer\n:key: layers\n\nt [mm]\n```\n"
    write("m.md", method_text(inputs="n = 1", checks="ok: n >= sum(t over layer) / 1 [mm]") + rows)
    case = '[[case]]\nname = "Roof"\nrows.layers = [{t = "2 mm"}, {name = "Top", t = "3 mm"}]'
    project = write("p.toml", f'method = "m.md"\n{case}')
    out = run("size", project, "--over", "n=1:9:1", "--least", "n").out
    sized = calc.load(write("q.toml", 'method = "m.md"\n' + out[out.index("[[case]]") :]))
    assert sized.evaluate().checks.utilisation.tolist() == [close(1)]


def test_an_input_is_not_called_frozen_for_a_formula_of_another_branch(run, write):
    method = method_text(inputs="x = 1\nby = given in given, formula", checks="ok: x <= u")
    method += ':::{when} by == "given"\n```{input}\nu\n```\n:::\n'
    method += ":::{else}\n```{calc}\nu = 2 * x\n```\n:::\n"
    assert run("sweep", write("m.md", method), "--over", "x=1,2", "--set", "u=3").err == ""


def test_a_case_that_size_makes_of_a_zone_bears_the_zones_name(run, write):
    method = method_text(inputs='n = 1\nzone = all in a "Middle", b "Corner"', checks="ok: n >= 1")
    out = run("size", write("m.md", method), "--over", "n=1,2", "--least", "n").out
    assert 'name = "Corner"\nzone = "b"' in out

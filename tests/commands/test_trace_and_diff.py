import json
import shutil

import pytest
from support import PROJECTS, ROOT, method_text

X = PROJECTS / "x.toml"


def test_trace_reaches_inputs_and_table_cells(run):
    text = run("trace", X, "guide_strength", "--case", "zone=typical;combination=2").out
    assert text.startswith("Прочность направляющей: σ = ")
    assert "L_1 = 900 мм" in text
    assert "x.toml:22" in text
    assert "(B, 40 м): 1,10; common/tables/wind_height.csv:16" in text


def test_sensitivity_is_the_exponent_of_a_power_law(run, write):
    method = method_text(
        "f = q * L^4 / J",
        "g = f + 1",
        "other = J",
        inputs="q = 2\nL = 3\nJ = 4",
        checks="c: f <= L * 90",
    )
    path = write("m.md", method)

    def traced(name):
        return json.loads(run("trace", path, name, "--json").out)

    assert {s["name"]: s["elasticity"] for s in traced("f")["sensitivity"]} == {
        "L": 4,
        "q": 1,
        "J": -1,
    }
    assert traced("c")["sensitivity"][0] == {"name": "L", "elasticity": 3}
    assert traced("q")["dependents"] == ["f", "g", "c"]


def test_trace_of_an_open_check_and_of_a_wrong_name(run):
    assert "N_анк = " in run("trace", PROJECTS / "ex_6_1.toml", "anchor_pullout").out
    assert [run("trace", X, name).status for name in ("sigmaa", "sigma_angle")] == [2, 2]


@pytest.fixture
def revised(run, write, tmp_path):
    """Compares x, stored as JSON, with a copy of x and its method after one edit."""
    run("build", X, "--to", "json", "--out", ".")
    shutil.copytree(ROOT / "report_src/steel-frame", tmp_path / "own")
    write("p.toml", X.read_text(encoding="utf-8").replace('"steel-frame"', '"own/index.md"'))

    def revised(file, old, new):
        write(file, (tmp_path / file).read_text(encoding="utf-8").replace(old, new))
        return json.loads(run("diff", "x.json", "p.toml", "--json", "--out", "d.html").out)

    return revised


def causes(changes):
    return {change["name"]: change["causes"] for change in changes["results"]}


def test_the_same_value_in_another_unit_is_no_change(revised):
    changes = revised("p.toml", '"600 mm"', '"0,6 м"')
    assert [changes[part] for part in ("checks", "inputs", "formulas", "cells", "results")] == [
        []
    ] * 5


def test_a_changed_input_and_verdict(revised, tmp_path):
    changes = revised("p.toml", '"675 mm"', '"900 mm"')
    assert changes["verdict"] == {"old": "pass", "new": "fail"}
    assert [(c["name"], c["causes"]) for c in changes["checks"]] == [
        ("guide_local", ["L_1"]),
        ("anchor_pullout", ["L_1"]),
    ]
    assert changes["inputs"] == [
        {"name": "L_1", "case": {"case": "Угловая зона"}, "old": 675, "new": 900, "unit": "mm"}
    ]
    assert {change["case"]["case"] for change in changes["results"]} == {"Угловая зона"}
    assert "было «проходит», стало «не проходит»" in (tmp_path / "d.html").read_text(
        encoding="utf-8"
    )


def test_a_changed_formula(revised):
    changes = revised("own/guide.md", "L_1 / 200", "L_1 / 300")
    assert changes["formulas"] == [{"name": "f_u", "old": "L_1 / 200", "new": "L_1 / 300"}]
    assert causes(changes) == {"f_u": ["f_u"], "guide_deflection": ["f_u"]}


def test_a_changed_cell(revised):
    changes = revised("own/tables/profiles.csv", "1.32,0.571", "1.32,0.6")
    assert [(cell["old"], cell["new"]) for cell in changes["cells"]] == [(0.571, 0.6)]
    assert causes(changes)["sigma"] == ["profiles.W(TO-80/30/1.2)"]


def test_another_branch_is_caused_by_its_input_not_by_a_formula(revised):
    changes = revised("p.toml", 'fixing = "vertical"', 'fixing = "horizontal"\ne_2a = "30 mm"')
    assert changes["formulas"] == []
    assert "fixing" in causes(changes)["N_anchor"]


def test_results_stored_in_format_1_still_open(run):
    stored = ROOT / "tests/data/format-1"
    assert (
        "Nothing has changed" in run("diff", stored / "project.json", stored / "project.toml").out
    )


@pytest.mark.parametrize(
    "text",
    ["[1", "{}", '{"verdict": "pass", "values": [{"name": 1}], "checks": []}', '{"format": 9}'],
)
def test_a_file_that_is_no_results(run, write, text):
    assert run("diff", write("a.json", text), X).status == 2

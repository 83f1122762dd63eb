"""The commands speak to a designer: no conditions of the language, paths or counters of ours."""

import json
import re
from pathlib import Path

import pytest
from support import PROJECTS, method_text

from calc.language.library import built_in_methods

INPUTS = 'kind = a in a "first", b, c\nh [m] = 3\nL [mm] = 900\nu = optional\nthin = false'


def comments_on_x(run, write, method):
    run("new", "p.toml", "--method", write("m.md", method))
    block = Path("p.toml").read_text(encoding="utf-8").partition("# The input\n")[2]
    return [line[1:].strip() for line in block.partition("\n# x =")[0].splitlines()]


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ("[mm] = 5 in 3 .. 100", "from 3 mm to 100 mm"),
        ("= 2 in whole 1 .. 8", "a whole number, from 1 to 8"),
        ("[mm] = 5 in 0 <..", "over 0 mm"),
        ("[mm] = 5 in -2 ..< L / 4", "at least -2 mm, under L / 4"),
        ('= 1 in 0 .. if(kind == "a", 5, 50)', "from 0 to a limit that depends on kind"),
    ],
)
def test_a_new_project_gives_a_range_in_words(run, write, limits, words):
    method = method_text(inputs=f"{INPUTS}\nx {limits}   # The input")
    assert comments_on_x(run, write, method) == [words]


@pytest.mark.parametrize(
    ("default", "words"),
    [
        ("[mm] = L / 2", ["left out, it is L / 2"]),
        (
            "= sqrt(L / h) in sqrt(L / h) .. 9",
            ["from the method's value to 9", "left out, it is found by the method"],
        ),
    ],
)
def test_a_new_project_says_what_a_calculated_default_is(run, write, default, words):
    method = method_text(inputs=f"{INPUTS}\nx {default}   # The input")
    assert comments_on_x(run, write, method) == words


@pytest.mark.parametrize(
    ("test", "words"),
    [
        ('kind == "a"', "only with kind set to a (first)"),
        ('kind != "b" and h > 5 [m]', "only with kind other than b and h over 5 m"),
        ("not (given(u) and thin)", "only with either no u, or thin set to false"),
        ("y > 1 and given(u)", "only with u given"),
        ("y > 1 or given(u)", "not every project needs it"),
    ],
)
def test_a_new_project_gives_a_condition_in_words(run, write, test, words):
    branch = f":::{{when}} {test}\n```{{input}}\nx = 1   # The input\n```\n:::\n"
    assert comments_on_x(run, write, method_text("y = h / L", inputs=INPUTS) + branch) == [words]


@pytest.mark.parametrize("name", built_in_methods())
def test_no_new_project_quotes_the_language(run, name):
    run("new", "p.toml", "--method", name)
    text = Path("p.toml").read_text(encoding="utf-8")
    assert not re.findall(r"==|!=|\.\. |\b(?:if|any|given)\(|\bwhole\b|\w\.\w+\(", text)


def test_a_built_in_method_is_named_without_its_install_path(run):
    project = PROJECTS / "facade-crossed.toml"
    assert re.match(r"facade/examples.md:\d+: В расчёте", run("check", project).err)
    refused = run("check", project, "--set", "standoff=400 mm")
    assert re.match(r"facade/bracket-data.md:\d+: .*Вынос больше", refused.err)


def test_an_added_row_is_a_change_of_its_cells_not_of_its_axis(run, write):
    write("m.md", method_text("total [mm] = sum(t over layer)") + "```{rows} layer\nt [mm]\n```\n")
    row = '[[rows.layer]]\nt = "2 mm"\n'
    old, new = (write(f"p{n}.toml", 'method = "m.md"\n' + row * n) for n in (2, 3))
    changes = json.loads(run("diff", old, new, "--json").out)
    assert [(one["name"], one["new"]) for one in changes["inputs"]] == [("t", 2)]
    assert [(one["name"], one["causes"]) for one in changes["results"]] == [("total", ["t"])]

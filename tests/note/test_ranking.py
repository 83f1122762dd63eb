"""What governs: the conclusion against random utilisations that are ranked here by hand."""

import random
import re

import pytest
from readback import mathml_lines, typst_lines
from readback.marks import spelt
from support import built, html_table, method_text, typeset, visible

import calc

KINDS = {"shear": "", "bending": "", "anchor": "", "gap": "detailing", "advice": "advisory"}
ORDINARY = [name for name, kind in KINDS.items() if not kind]
CASES = [f"Zone {letter}" for letter in "ABCDEF"]
SUMMARY = r"Checks.{0,40}?utilisation is rounded up.{0,20}?"  # the caption, with its markup
CHECKS = "\n".join(
    f"{name}: u_{name} * if(load == peak, 1, 0.5) <= 1  # {name.title()}"
    + (f"\n    :kind: {kind}" if kind else "")
    for name, kind in KINDS.items()
)
METHOD = (
    method_text(
        "F = u_shear * if(load == peak, -10, 4)",
        inputs="\n".join(["peak = 1", *(f"u_{name}" for name in KINDS)]),
        checks=CHECKS,
    )
    + "```{axis}\nload in 1, 2, 3\n```\n\n```{conclusion}\nF\n```\n"
)


def conclusion(write, usage, method=METHOD):
    """The HTML of a project whose cases have these utilisations, each at another load."""
    write("m.md", method)
    cases = [
        f'[[case]]\nname = "{case}"\npeak = {index % 3 + 1}\n'
        + "".join(f"u_{name} = {u}\n" for name, u in row.items())
        for index, (case, row) in enumerate(usage.items())
    ]
    return typeset(calc.load(write("p.toml", 'method = "m.md"\n' + "".join(cases))).evaluate())[
        "html"
    ]


@pytest.mark.parametrize(("seed", "greatest"), [(0, 100), (1, 112), (2, 130), (3, 130), (4, 160)])
def test_the_conclusion_names_the_worst_of_everything(write, seed, greatest):
    drawn = iter(random.Random(seed).sample(range(20, greatest), 30))
    usage = {case: {name: next(drawn) / 100 for name in KINDS} for case in CASES}
    page = conclusion(write, usage)

    by_case = []
    for case, row in usage.items():
        failed = [name for name in ORDINARY if row[name] > 1] or ["gap"] * (row["gap"] > 1)
        worst = max(failed or ORDINARY, key=row.get)
        by_case.append([case, worst.title(), f"{row[worst]:.2f}", "FAILS" if failed else "passes"])
    assert html_table(page, "Verdicts by case") == by_case

    summary = html_table(page, SUMMARY) + html_table(page, "Detailing rules")
    for name, (title, where, _, ratio, verdict) in zip(
        [*ORDINARY, "advice", "gap"], summary, strict=True
    ):
        u, case = max((row[name], case) for case, row in usage.items())
        failure = "warning" if KINDS[name] == "advisory" else "FAILS"
        marked = name.title() + " (advisory)" * (KINDS[name] == "advisory")
        assert (title, ratio, verdict) == (marked, f"{u:.2f}", failure if u > 1 else "holds")
        assert case in where
        status = failure.lower().removesuffix("s") if u > 1 else "pass"
        assert f'<div class="verdict-box {status}"><p class="lead"><strong>{name.title()}<' in page
        assert re.findall(r"\d", where) == [str(CASES.index(case) % 3 + 1)]
        said = visible(page.encode())
        if name != "gap" or u > 1:
            is_worked = u <= 1 and f"The worked case is {where};" in said
            assert f"utilisation {u:.2f}." + f" Governing case: {where}." * (not is_worked) in said

    text = visible(page.encode())
    u, name, case = max((row[name], name, case) for case, row in usage.items() for name in ORDINARY)
    assert re.search(rf"greatest utilisation is {u:.2f} \({name}\b[^)]*{case}", text, re.IGNORECASE)
    failed = [name for name in [*ORDINARY, "gap"] if any(row[name] > 1 for row in usage.values())]
    assert ("THE DESIGN FAILS" in text, "All checks hold" in text) == (bool(failed), not failed)
    assert re.findall(r"Fails: (.*?)\.", text) == ["; ".join(failed)] * 2 * bool(failed)
    assert ("don't hold: advice." in text) == any(row["advice"] > 1 for row in usage.values())

    adopted = {
        case: float(force.replace("−", "-"))
        for case, force in html_table(page, "Adopted design, by case")
    }
    assert adopted == pytest.approx({case: -10 * row["shear"] for case, row in usage.items()})


def test_a_case_with_an_open_check_never_passes(write):
    usage = {case: dict.fromkeys(KINDS, 0.5) | {"bending": 0.7} for case in CASES}
    del usage["Zone B"]["anchor"], usage["Zone C"]["anchor"]
    usage["Zone C"]["shear"] = 1.2
    page = conclusion(write, usage, METHOD.replace("\nu_anchor\n", "\nu_anchor = optional\n"))
    assert html_table(page, "Verdicts by case")[:3] == [
        ["Zone A", "Bending", "0.70", "passes"],
        ["Zone B", "Bending", "0.70", "incomplete"],
        ["Zone C", "Shear", "1.20", "FAILS"],
    ]
    assert html_table(page, SUMMARY)[2][-1] == "not performed"
    assert "Not performed: anchor." in visible(page.encode())


def test_a_failure_with_no_utilisation_governs_before_any_pass(write):
    method = METHOD.replace(
        "anchor: u_anchor * if(load == peak, 1, 0.5) <= 1", "anchor: u_anchor != 2"
    )
    usage = {case: dict.fromkeys(KINDS, 0.9) for case in CASES}
    usage["Zone D"]["anchor"] = 2
    page = conclusion(write, usage, method)
    assert html_table(page, "Verdicts by case")[3] == ["Zone D", "Anchor", "—", "FAILS"]
    assert html_table(page, SUMMARY)[2][:2] == ["Anchor", "Zone D"]
    assert "greatest utilisation is" not in visible(page.encode())


def test_a_check_without_a_utilisation_is_governed_by_its_margin(write):
    method = METHOD.replace(
        "anchor: u_anchor * if(load == peak, 1, 0.5) <= 1", "anchor: u_anchor <= -1"
    )
    usage = {case: dict.fromkeys(KINDS, 0.9) | {"anchor": -5} for case in CASES}
    usage["Zone E"]["anchor"] = -2
    assert html_table(conclusion(write, usage, method), SUMMARY)[2][:2] == ["Anchor", "Zone E"]


@pytest.mark.parametrize(("count", "detail"), [(3, "governing"), (6, "governing"), (6, "all")])
def test_a_line_stands_under_the_label_of_its_own_case(write, count, detail):
    write("m.md", method_text("y = 10 * u", inputs="u", checks="c: y <= 100"))
    sizes = dict(zip(CASES[:count], [3, 9, 2, 5, 7, 4], strict=False))
    cases = "".join(f'[[case]]\nname = "{case}"\nu = {u}\n' for case, u in sizes.items())
    project = write("p.toml", f'method = "m.md"\ndetail = "{detail}"\n{cases}')
    files = typeset(calc.load(project).evaluate())
    every = {(case, f"y=10⋅u=10⋅{u}={10 * u}≤100") for case, u in sizes.items()}

    def labelled(lines):
        return {(line.case, spelt(line.marks)) for line in lines if line.case}

    assert labelled(mathml_lines(files["html"])) == every
    if detail == "all":
        assert labelled(typst_lines(files["typst"])) == every
    else:
        assert [spelt(line.marks) for line in typst_lines(files["typst"])] == ["y=10⋅u=10⋅9=90≤100"]
        assert "The worked case is Zone B; the others are in table 2." in visible(
            files["html"].encode()
        )


def test_a_check_in_a_table_of_values_shows_its_worst_label_and_marks_a_failure(write):
    usage = {case: dict.fromkeys(KINDS, 0.8) for case in CASES}
    usage["Zone B"]["shear"] = 1.2
    page = conclusion(write, usage, METHOD.replace("{conclusion}\nF", "{conclusion}\nshear"))
    assert [row[1] for row in html_table(page, "Adopted design, by case")] == [
        "0.80",
        "1.20 !",
        *["0.80"] * 4,
    ]


def test_a_table_of_greatest_values_flags_advice_and_leaves_a_dash_where_none_passes(evaluate):
    checks = "c: a * b <= 6\nadvice: a <= 4\n    :kind: advisory"
    sweep = "```{sweep} Range\n:greatest: a = 1 : 9 : 1\n:flag: advice\n\nb = 1, 2, 7\n```\n"
    page = typeset(evaluate(method_text(inputs="a = 1\nb = 1", checks=checks) + sweep))["html"]
    assert html_table(page, "Range") == [["1", "6*"], ["2", "3"], ["7", "—"]]


def test_the_worked_case_names_no_row_that_no_line_works_and_cites_every_table(write):
    rows = "# Weights\n\n```{rows} part\nW\n```\n\n"
    formulas = ["a = k + 1", "b = a + 1", "c = b + 1", "M = W * k", "S = sum(M over part)"]
    checks = "first: c <= 6.1\nsecond: S <= 100"
    body = method_text(*formulas, inputs="k", checks=checks).rpartition("---\n")
    write("m.md", body[0] + body[1] + body[2].replace("# Test\n\n", rows, 1))
    case = '[[case]]\nname = "{}"\nk = {}\nrows.part = [{{name = "p", W = {}}}, {{name = "q", W = 2}}]\n'
    cases = case.format("Low", 3, 1) + case.format("High", 2, 40)
    result = calc.load(write("p.toml", 'method = "m.md"\n' + cases)).evaluate()
    text = visible(built(result, "html")["html"])
    assert re.search(r"The worked case is Low; the others are in tables [\d.]+–[\d.]+, ", text)

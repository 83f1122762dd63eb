"""The digits of a line, as the results' JSON gives them."""

import json
import random
import re
from dataclasses import replace

import pytest
from readback.json_lines import assert_true_lines, worked_out
from support import PROJECTS, built, close, method_text, visible

import calc
from calc.language.functions import FUNCTIONS


def results_of(result):
    return json.loads(built(result, "json")["json"])


def test_a_quantity_has_the_same_digits_everywhere(evaluate):
    results = results_of(evaluate(method_text("a = 1000/3", "b = 333.3", "c = a - b", "d = 2 * a")))
    a, _, c, d = (record["printed"] for record in results["values"])
    assert c["result"] == "0.03333"
    assert c["substituted"] == f"{a['result']} - 333.3"
    assert d["substituted"] == f"2 * {a['result']}"


@pytest.mark.parametrize(
    ("demand", "printed", "utilisation"),
    [
        ("2250.04 * 1", "2250.04 <= 2250", "1.01"),
        ("2249.96 * 1", "2250 <= 2250", "1.00"),
        ("2250 / 3 * 1.0001", "750.1 <= 2250", "0.34"),
    ],
)
def test_a_comparison_never_contradicts_its_verdict(evaluate, demand, printed, utilisation):
    (check,) = results_of(evaluate(method_text(f"s = {demand}", checks="c: s <= 2250")))["checks"]
    assert (check["printed"]["substituted"], check["printed"]["utilisation"]) == (
        printed,
        utilisation,
    )


def test_a_branch_condition_is_true_as_printed(evaluate):
    results = results_of(
        evaluate(method_text("h = 5 [m] * 1.00001", "k = if(h > 5 [m], 1.2, 0.8)"))
    )
    assert results["values"][1]["printed"]["conditions"] == ["5.0001 [m] > 5 [m]"]


def test_a_converted_input_gets_four_digits(evaluate):
    results = results_of(evaluate(method_text("y = 2 * x", inputs="x [mm]"), x="1.234567 m"))
    assert results["values"][0]["printed"]["result"] == "1235 [mm]"
    assert worked_out(results["values"][1]["printed"]["result"]) == close(2.470, 1e-9)


def test_an_ill_conditioned_formula_draws_a_warning(run, write):
    done = run(
        "build", write("m.md", method_text("a = 1e9 / 3", "c = a - 333333333")), "--to", "json"
    )
    assert "the formula of c is ill-conditioned" in done.err


def printed(result):
    """Each name's printed result, in its last case."""
    return {record["name"]: record["printed"]["result"] for record in results_of(result)["values"]}


@pytest.mark.parametrize(
    ("lines", "figures"),
    [
        ("a = 2.015 * 0.66", "1.330"),  # 1.3299
        ("a = 900 / 200", "4.5"),
        ("a [kip] = 2 [klf] * 3 [ft]; b [lbf] = 1.001 [psi] * 1.5 [in^2]", "6 [kip]; 1.502 [lbf]"),
        ("a = 1.001 * 1.5; b = -1.001 * 1.5", "1.502; -1.502"),  # floats give 1.50149999…
        ("a = 1.001 * sqrt(2.25); b = 2.003 * sin(30 [deg])", "1.502; 1.002"),
        ("a = 1 / 3; b = 3 * a; c = 2 * b", "0.3333; 0.9999; 2.000"),
        ("a = 2 / 3; b = a", "0.6667; 0.6667"),
        ("a = 9.9996 * 1; b = 123456 * 1; c = 12345.6 * 1", "10.00; 1.235e5; 12346"),
        ("a = 1 / 3; b = 3 * a - 1; c = b + 2", "0.3333; 0.000; 2"),
        ("a = 5 * cos(90 [deg]); b = ln(0.1 * 3 / 0.3); c = 2 * b", "0; 0; 0"),
        ("a = 1.23456; b = 1.20", "1.23456; 1.20"),
        ("a = 2.99999 * 1; b = floor(a)", "2.99999; 2"),
        ("a = 1 / 3\n  :digits: 6; b = a * 2", "0.333333; 0.6667"),
        ("a = 1 / 3; b = a * 2\n  :digits: 3", "0.3333; 0.667"),
        ("t [degC] = 293 [K]; f [degF] = t", "19.85 [degC]; 67.73 [degF]"),
    ],
)
def test_each_figure_follows_from_the_printed_ones(evaluate, lines, figures):
    assert "; ".join(printed(evaluate(method_text(*lines.split("; ")))).values()) == figures


@pytest.mark.parametrize(
    "formula",
    ["floor(3 * a / 2)", "sqrt(2 - 3 * a)", "acos(3 * a / 2)", "ceil(3 * a)", "mod(2, a)"],
)
def test_a_line_on_the_edge_of_a_function_still_builds(evaluate, formula):
    result = evaluate(method_text("a = 2 / 3", f"b = {formula}"))
    figure = float(printed(result)["b"].split()[0])
    assert figure == pytest.approx(result.value("b").magnitude, abs=1e-9)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_sympy_works_every_function(evaluate, name):
    arguments = "a" if 1 in FUNCTIONS[name].counts else "a, 0.3"
    text = method_text("a = 5 / 7", f"b = 1.1 * {name}({arguments})")
    assert assert_true_lines(results_of(evaluate(text))) == 2


def test_an_engine_that_is_wrong_stops_the_build(run, write, monkeypatch):
    wrong = replace(FUNCTIONS["sqrt"], compute=lambda x: 1.003 * x**0.5)
    monkeypatch.setitem(FUNCTIONS, "sqrt", wrong)
    method = write("m.md", method_text("a = 1 / 3", "b = sqrt(12 * a)"))
    done = run("build", method, "--to", "json")
    assert "m.md:9: a fault of Calcnote, not of the method: it calculated b = 2.006" in done.err
    assert not list(method.parent.rglob("*.json"))


def test_a_key_is_not_rounded_across_the_step_of_a_table(evaluate, write):
    write("k.csv", "h,k\n0,1\n5,2\n")
    lookup = "```{lookup} table\n:file: k.csv\n:keys: h\n:step: h\n```\n"
    figures = printed(evaluate(method_text("x = 4.99996 * 1", "y = table.k(x)") + lookup))
    assert figures == {"x": "4.99996", "y": "1"}


def test_a_project_may_ask_for_three_digits(write):
    write("m.md", method_text("a = 2 / 3", "b = a * 1850", "c = a - 0.66"))
    results = results_of(calc.load(write("p.toml", 'method = "m.md"\ndigits = 3\n')).evaluate())
    assert [r["printed"]["result"] for r in results["values"]] == ["0.6667", "1233", "0.00670"]
    assert results["values"][0]["value"] == close(2 / 3, 1e-15)


@pytest.mark.parametrize("value", ["1", "30", '"3"', "true"])
def test_other_digits_are_refused(run, write, value):
    write("m.md", method_text("a = 1"))
    assert "p.toml:2: " in run("check", write("p.toml", f'method = "m.md"\ndigits = {value}\n')).err
    assert (
        "digits can't be"
        in run("check", write("n.md", method_text(f"a = 1\n  :digits: {value}"))).err
    )


def test_trace_and_a_proviso_have_the_digits_of_the_note(run, write):
    text = method_text("a = 1000 / 3", "b = 3 * a / 1000", "c = a - 333.3", checks="k: b < 2")
    method = write("m.md", text + "```{proviso}\nOnly at {a}.\n```\n")
    assert "Only at 333.33333." in run("check", method).out
    assert "3 * 333.33333 / 1000" in run("trace", method, "b", "--json").out


@pytest.mark.parametrize("step", ["+ 0.0004", "* 1.00004", "* {:.3f} / {:.3f}"])
def test_a_long_chain_does_not_drift(evaluate, step):
    rng = random.Random(1)
    factors = ([rng.uniform(1, 1.1) for _ in "ab"] for _ in range(300))
    lines = [f"x_{i + 1} = x_{i} {step.format(*pair)}" for i, pair in enumerate(factors)]
    assert assert_true_lines(results_of(evaluate(method_text("x_0 = 8 / 7", *lines)))) > 290


def test_few_figures_of_the_examples_need_added_digits():
    figures = []
    for name in ("x", "telescopic-tower", "aluminium-office", "cladding-building", "cellular-wall"):
        for record in results_of(calc.load(PROJECTS / f"{name}.toml").evaluate())["values"]:
            line = record["printed"]
            if isinstance(record["value"], float) and line["substituted"] != line["result"]:
                figures.append(line["result"].split()[0].split("e")[0])
    long = [one for one in figures if "." in one and len(one.replace(".", "").lstrip("-0")) > 4]
    assert len(long) < len(figures) / 20


def test_a_long_running_sum_goes_on_from_the_figure_above(evaluate):
    text = method_text("x = i / 7", "s = cumsum(x over i)") + "```{axis}\ni in 1 .. 12\n```\n"
    results = results_of(evaluate(text))
    *_, above, last = (record["printed"] for record in results["values"] if record["name"] == "s")
    assert last["substituted"] == f"{above['result']} + 1.714"
    assert assert_true_lines(results)


@pytest.mark.parametrize("check", ["3 * a <= 1", "u <= 1", "u < 1"])
@pytest.mark.parametrize(("share", "figure"), [("0.156662", "0.470"), ("0.156562", "0.4698")])
def test_a_figure_checked_against_one_stays_within_its_utilisation(evaluate, check, share, figure):
    """3 · 0.156662 is under 0.47, but 3 · 0.1567 is over."""
    lines = [f"a = {share} * 1", *(["u = 3 * a"] if "u" in check else [])]
    text = visible(built(evaluate(method_text(*lines, checks=f"c: {check}")), "html")["html"])
    assert re.search(rf"={figure}[≤<]1", text.replace(" ", ""))
    assert "utilisation 0.47." in text

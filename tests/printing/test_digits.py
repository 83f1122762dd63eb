"""The digits of a line, as the results' JSON gives them."""

import json

import pytest
from readback.json_lines import worked_out
from support import built, close, method_text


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


def test_typed_digits_are_kept(evaluate):
    results = results_of(evaluate(method_text("y = 2 * x", inputs="x [mm]"), x="1.234567 m"))
    assert results["values"][0]["printed"]["result"] == "1234.567 [mm]"
    assert worked_out(results["values"][1]["printed"]["result"]) == close(2.469, 1e-9)


def test_an_ill_conditioned_formula_draws_a_warning(run, write):
    done = run(
        "build", write("m.md", method_text("a = 1e9 / 3", "c = a - 333333333")), "--to", "json"
    )
    assert "the formula of c is ill-conditioned" in done.err

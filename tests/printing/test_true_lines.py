import json
import random
import re

import pytest
from readback import assert_true_lines, shape_of, worked_out
from support import PROJECTS, built, close, method_text

import calc

LENGTHS = ("mm", "cm", "m")


def results_of(result):
    return json.loads(built(result, "json")["json"])


def random_formula(rng, names, power, depth):
    """A formula whose dimension is a length to that power."""
    if depth == 0:
        fitting = [name for name, own in names.items() if own == power]
        if fitting and rng.random() < 0.85:
            return rng.choice(fitting)
        return f"{rng.uniform(0.1, 90):.3f}" + (
            f" [{rng.choice(LENGTHS)}^{power}]" if power else ""
        )

    def part(wanted=power):
        return f"({random_formula(rng, names, wanted, rng.randrange(depth))})"

    other = rng.choice([0, 1])
    shapes = [
        lambda: f"{part()} + {part()} - {part()}",
        lambda: f"{part()} - {part()}",
        lambda: f"{part(power - other)} * {part(other)}",
        lambda: f"{part(power + other)} / {part(other)} * {part(0)}",
        lambda: f"{part()} / {part(0)} / {part(0)}",
        lambda: f"-{part()}",
        lambda: f"{part(1)}^3 / {part(3 - power)}",
        lambda: f"sqrt(abs({part(2 * power)}))",
        lambda: f"max({part()}, {part()})",
        lambda: f"{part()} * cos({part(0)} / 1000 + 1)",
    ]
    return rng.choice(shapes)()


@pytest.mark.parametrize("seed", range(25))
def test_random_formulas_read_back_with_their_shape_and_result(evaluate, seed):
    rng = random.Random(seed)
    names = {f"v{i}": i % 3 for i in range(9)}
    units = {
        name: f" [{rng.choice(LENGTHS)}^{power}]" if power else "" for name, power in names.items()
    }
    lines = [f"{name} = {rng.uniform(-900, 900):.2f}{unit} / 7" for name, unit in units.items()]
    formulas = {}
    while len(formulas) < 12:
        name, power = f"y{len(formulas)}", rng.randrange(3)
        formula = random_formula(rng, names, power, 3)
        try:
            evaluate(method_text(*lines, f"{name} = {formula}"))
        except calc.CalcError:  # a difference of equals, used as a divisor
            continue
        lines.append(f"{name} = {formula}")
        formulas[name], names[name] = formula, power
    results = results_of(evaluate(method_text(*lines)))
    assert assert_true_lines(results) >= 15
    for record in (record for record in results["values"] if record["name"] in formulas):
        written = shape_of(formulas[record["name"]])
        assert (
            shape_of(record["printed"]["formula"])
            == shape_of(record["printed"]["substituted"])
            == written
        )


@pytest.mark.parametrize("units", ["", 'units = "kgf"\n'])
@pytest.mark.parametrize("path", sorted(PROJECTS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_line_of_every_example(write, path, units):
    text = re.sub(r"(?m)^units.*", "", path.read_text(encoding="utf-8")) if units else ""
    if units:
        for table in PROJECTS.glob("*.csv"):
            write(table.name, table.read_bytes())
    project = calc.load(write("p.toml", units + text) if units else path)
    assert assert_true_lines(results_of(project.evaluate())) > 3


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

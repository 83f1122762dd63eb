"""Every line recomputes as it is typeset: in the HTML's MathML, in the PDF's Typst, and in the JSON."""

import json
import math
import random
import re

import pytest
from readback import assert_true_lines, assert_true_note, mathml_lines, typst_lines
from readback.arithmetic import one, value_of
from readback.json_lines import FUNCTIONS, as_python, shape_of
from readback.marks import spelt
from readback.recompute import equal_runs, is_numeric, statements
from support import PROJECTS, close, method_text, typeset

import calc

LENGTHS = ("mm", "cm", "m")
RELATIONS = ("<", "<=", ">", ">=")


def true_note(result):
    """The lines of the PDF, what was checked in them, and the results' JSON; all are held true."""
    files = typeset(result, "json")
    html, pdf = mathml_lines(files["html"]), typst_lines(files["typst"])
    assert_true_note(html)
    counts = assert_true_note(pdf)
    assert {spelt(line.marks) for line in pdf} <= {spelt(line.marks) for line in html}
    assert {line.formula for line in pdf} == {line.formula for line in html}
    results = json.loads(files["json"])
    assert assert_true_lines(results)
    return pdf, counts, results


@pytest.mark.parametrize("path", sorted(PROJECTS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_line_of_every_example(path):
    _, counts, _ = true_note(calc.load(path).evaluate())
    assert counts["results"] > 1
    assert counts["substitutions"] > 1


@pytest.mark.parametrize(
    "name", ["x", "aluminium-moscow-1", "cellular-wall", "cladding-building", "telescopic-tower"]
)
def test_every_line_in_kilograms_of_force(write, name):
    text = re.sub(r"(?m)^units.*", "", (PROJECTS / f"{name}.toml").read_text(encoding="utf-8"))
    lines, counts, _ = true_note(calc.load(write("p.toml", 'units = "kgf"\n' + text)).evaluate())
    assert counts["results"] > 3
    assert any("кгс" in spelt(line.marks) for line in lines)


class RandomMethod:
    """Formulas in powers of a length, with the values that Python gives for the same text."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.powers, self.values, self.formulas, self.lines = {}, {}, {}, []
        for index in range(9):
            number = f"{self.rng.uniform(-900, 900):.2f}{self.unit(index % 3)}"
            self.define(f"v_{index}", index % 3, f"{number} / 7")
        self.define("a", None, f"{self.rng.randrange(1, 80)} [deg]")

    def unit(self, power):
        return f" [{self.rng.choice(LENGTHS)}^{power}]" if power else ""

    def define(self, name, power, formula):
        self.powers[name], self.values[name] = power, self.python(formula)
        self.lines.append(f"{name} = {formula}")

    def python(self, formula, nudge=0.0):
        values = {name: v * (1 + nudge * len(repr(v))) for name, v in self.values.items()}
        return eval(as_python(formula), {**FUNCTIONS, **values})

    def sound_formula(self, power, terms):
        """One that has a value of moderate size, which rounding doesn't upset."""
        while True:
            formula = self.formula(power, 2 if terms else 3, terms)
            if shape_of(formula) == "x":  # a bare number is set in a sentence, not displayed
                continue
            try:
                value, nudged = self.python(formula), self.python(formula, 1e-9)
                if 1e-9 < abs(value) < 1e9 and math.isclose(value, nudged, rel_tol=1e-6):
                    return formula
            except (ArithmeticError, ValueError):
                continue

    def add_formula(self, terms):
        name, power = f"y_{len(self.formulas)}", self.rng.randrange(3)
        self.formulas[name] = self.sound_formula(power, terms)
        self.define(name, power, self.formulas[name])

    def leaf(self, power):
        fitting = [name for name, own in self.powers.items() if own == power]
        if fitting and self.rng.random() < 0.85:
            return self.rng.choice(fitting)
        return (
            f"{self.rng.uniform(0.1, 90):.3f}{self.rng.choice(['', '', 'e-6'])}{self.unit(power)}"
        )

    def formula(self, power, depth, terms=0):
        """With `terms`, the operands are sums of that many, too wide for a line."""
        if depth == 0:
            return self.leaf(power)

        def part(wanted=power):
            if terms and self.rng.random() < 0.6:
                signed = (f" {self.rng.choice('+-')} {self.leaf(wanted)}" for _ in range(terms))
                return f"({self.leaf(wanted)}{''.join(signed)})"
            return f"({self.formula(wanted, self.rng.randrange(depth))})"

        def small():
            return f"{part(0)} / {self.rng.choice(['1000', '2500'])}"

        other, function = self.rng.choice([0, 1]), self.rng.choice
        shapes = [
            lambda: f"{part()} + {part()} - {part()}",
            lambda: f"{part()} - {part()}",
            lambda: f"{part(power - other)} * {part(other)}",
            lambda: f"{part(power + other)} / {part(other)}",
            lambda: f"{part(power + other)} / {part(other)} * {part(0)}",
            lambda: f"{part()} / {part(0)} / {part(0)}",
            lambda: f"{part()} / ({part(0)} * {part(0)})",
            lambda: f"{part()} / ({part(0)} / {part(0)})",
            lambda: f"{part()} * {part(0)} / {part(0)} * {part(0)} / {part(0)}",
            lambda: f"-{part()}",
            lambda: f"-{part(0)}^2 * {part()}",
            lambda: f"{part(1)}^3 / {part(3 - power)}",
            lambda: f"{part()} * 1.5^({small()})",
            lambda: f"{part()} * abs({part(0)})^-0.5",
            lambda: f"sqrt(abs({part(2 * power)}))",
            lambda: f"{function(['max', 'min'])}({part()}, {part()}, {part()})",
            lambda: f"{part()} * {function(['sin', 'cos', 'tan', 'exp'])}({small()} + 1)",
            lambda: f"{function(['sin', 'cos', 'tan'])}(a){function(['', '^2'])} * {part()}",
            lambda: f"{part()} * {function(['ln', 'log10'])}(abs({part(0)}))",
            lambda: f"{part()} * {function(['floor', 'ceil'])}({part(0)} / pi)",
        ]
        return self.rng.choice(shapes)()

    def condition(self):
        power = self.rng.randrange(3)
        return f"{self.sound_formula(power, 0)} {self.rng.choice(RELATIONS)} {self.leaf(power)}"

    def quantities(self):
        units = {name: one(f"m^{power}" if power else "") for name, power in self.powers.items()}
        return {name: units[name]._replace(amount=v) for name, v in self.values.items()}


def sides_by_name(lines):
    """For each symbol that opens a line, all that the note says it equals."""
    sides = {}
    for line in lines:
        for statement in statements(line):
            (subject, *others), *_ = equal_runs(statement.expression)[0]
            sides.setdefault(getattr(subject, "text", ""), []).extend(others)
    return sides


@pytest.mark.parametrize("terms", [0, 16], ids=["narrow", "wide"])
@pytest.mark.parametrize("seed", range(6))
def test_random_formulas_are_typeset_as_they_are_written(evaluate, seed, terms):
    method = RandomMethod(seed + terms)
    for _ in range(25 if terms else 50):
        method.add_formula(terms)
    result = evaluate(method_text(*method.lines, language=["ru", "en"][seed % 2]))
    lines, _, results = true_note(result)
    sides, quantities = sides_by_name(lines), method.quantities()
    for name, formula in method.formulas.items():
        *worked, printed = sides[name]
        assert value_of(printed).amount == close(method.values[name], 2e-3), formula
        symbolic = [side for side in worked if not is_numeric(side)]
        assert len(symbolic) == bool(re.search(r"[vy]_|\(a\)", formula)), formula
        for side in symbolic:
            assert value_of(side, quantities).amount == close(method.values[name], 1e-9), formula
    for record in (record for record in results["values"] if record["name"] in method.formulas):
        shapes = {shape_of(record["printed"][part]) for part in ("formula", "substituted")}
        assert shapes == {shape_of(method.formulas[record["name"]])}


@pytest.mark.parametrize("seed", range(4))
def test_random_conditions_are_true_as_typeset(evaluate, seed):
    method = RandomMethod(seed)
    simple = [method.condition() for _ in range(12)]
    compound = [
        form.format(*method.rng.sample(simple, 3))
        for form in [
            "{} and {}",
            "{} or {}",
            "not {}",
            "({} or {}) and {}",
            "not ({} and {}) or {}",
        ]
        * 2
    ]
    checks = {f"c_{index}": condition for index, condition in enumerate(simple + compound)}
    branches = [f"k_{index} = if({condition}, 2, 3)" for index, condition in enumerate(simple)]
    text = "\n".join(f"{name}: {condition}" for name, condition in checks.items())
    result = evaluate(
        method_text(*method.lines, *branches, checks=text, language=["ru", "en"][seed % 2])
    )
    lines, counts, _ = true_note(result)
    assert counts["relations"] > len(simple)
    expected = {name: method.python(condition) for name, condition in checks.items()}
    assert {check.name: check.status == "pass" for check in result.checks.itertuples()} == expected
    failures = [line for line in lines if "—" in spelt(line.marks)]
    assert len(failures) == list(expected.values()).count(False)


@pytest.mark.parametrize(
    ("check", "line"),
    [
        ("a < b", "a=2<b=3"),
        ("a <= b", "a=2≤b=3"),
        ("b > a", "b=3>a=2"),
        ("b >= a", "b=3≥a=2"),
        ("a != b", "a=2≠b=3"),
        ("a <= a", "a=2≤a=2"),
        ("a >= a", "a=2≥a=2"),
        ("a < a", "a=2≥a=2 fails"),
        ("a > a", "a=2≤a=2 fails"),
        ("b <= a", "b=3>a=2 fails"),
        ("a >= b", "a=2<b=3 fails"),
        ("a == b", "a=2≠b=3 fails"),
    ],
)
def test_a_check_shows_the_relation_that_holds(evaluate, check, line):
    files = typeset(evaluate(method_text(inputs="a = 2\nb = 3", checks=f"c: {check}")))
    for lines in mathml_lines(files["html"]), typst_lines(files["typst"]):
        assert [re.sub(r" +—.*", " fails", spelt(one.marks)) for one in lines] == [line]


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (">6</mn>", ">7</mn>"),
        (">6</mn>", ">6.001</mn>"),
        (">mm</mtext>", ">cm</mtext>"),
        (">mm²</mtext>", ">mm</mtext>"),
        ("<mo>≥</mo>", "<mo>≤</mo>"),
        ("<mi>b</mi>", "<mi>a</mi>"),
        (">+</mo>", ">−</mo>"),
    ],
)
def test_the_reader_sees_a_false_line(evaluate, right, wrong):
    method = method_text(
        "A [mm^2] = a * b", inputs="a [mm] = 2\nb [mm] = 3", checks="c: a + b >= 4 [mm]"
    )
    html = typeset(evaluate(method))["html"]
    assert assert_true_note(mathml_lines(html)) == {
        "results": 2,
        "relations": 1,
        "substitutions": 2,
    }
    with pytest.raises(AssertionError):
        assert_true_note(mathml_lines(html.replace(right, wrong)))

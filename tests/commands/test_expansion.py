"""A result's formula in terms of the inputs, and the words of the checker's commands."""

import json
import random
import re

import pytest
import sympy
from support import PROJECTS, method_text

import calc

BEAM = method_text(
    "q [kN/m] = w * B",
    "M [kN*m] = q * L^2 / 8",
    "k = if(L > 5 [m], 2, 3)",
    "sigma [MPa] = k * M / W",
    "top [MPa] = max(sigma, 20 [MPa])",
    inputs="w [kPa] = 2\nB [m] = 0.5\nL [m] = 4\nW [cm^3] = 100",
    checks="strength: sigma <= 200 [MPa]  # Strength",
)
ROWS = """---
language: en
---
```{rows} layer
| name   | t [mm] | gamma [kN/m^3] |
| Screed | 50     | 18             |
| Slab   | 200    | 25             |

t [mm]
gamma [kN/m^3]
```
```{calc}
g_k [kPa] = t * gamma
g [kPa] = sum(g_k over layer)
mean_g [kPa] = g / count(layer)
```
"""
w, B, L, W = sympy.symbols("w B L W")


def test_an_expression_has_the_inputs_and_the_branch_of_its_case(evaluate):
    result = evaluate(BEAM, L=["4 m", "6 m"])
    assert result.expression("M") == w * B * L**2 / 8
    assert result.expression("sigma", L="4 m") == 3 * w * B * L**2 / (8 * W)
    assert result.expression("top", L="6 m") == sympy.Max(w * B * L**2 / (4 * W), 20_000_000)
    assert result.expression("strength", L="6 m") == (w * B * L**2 / (4 * W) <= 200_000_000)
    assert result.expression("w") == w


def test_rows_get_indices(evaluate, run):
    t1, t2, g1, g2 = sympy.symbols("t[1] t[2] gamma[1] gamma[2]")
    assert (evaluate(ROWS).expression("mean_g") - (t1 * g1 + t2 * g2) / 2).expand() == 0
    text = run("trace", "m.md", "g", "--expand").out
    assert "g = t_1 · γ_1 + t_2 · γ_2" in text
    assert re.search(r"t_2 = 200 mm +Slab", text)


def test_the_command(run, write):
    text = run("trace", write("m.md", BEAM), "strength", "--expand").out
    assert text.startswith("Strength: σ = 60 MPa ≤ 200 MPa — holds, utilisation 0.30")
    assert "(3 · w · B · L^2) / (8 · W) ≤ 200 MPa" in text
    assert "expanded" not in json.loads(run("trace", "m.md", "M", "--json").out)
    assert (
        json.loads(run("trace", "m.md", "M", "--json", "--expand").out)["expanded"]
        == "w * B * L^2 / 8"
    )


def test_a_formula_that_doubles_at_each_step_is_refused(evaluate, run):
    steps = (f"x{n + 1} = sqrt(x{n}) + 1 / x{n}" for n in range(200))
    result = evaluate(method_text(*steps, inputs="x0 = 2"))
    with pytest.raises(calc.CalcError, match="no short formula"):
        result.expression("x200")
    assert "x200 has no short formula" in run("trace", "m.md", "x200", "--expand").out


@pytest.mark.parametrize(
    "project",
    ["ex_6_2", "floor-loads", "pad-settlement", "aluminium-moscow-1"],
)
def test_every_expression_gives_the_engines_value(project):
    """The engine's values, in SI, are put into SymPy's formula."""
    from calc.derivation.chain import Steps
    from calc.derivation.expansion import LONGEST, Expander

    steps = Steps(calc.load(PROJECTS / f"{project}.toml").evaluate()._result)
    expander, compared = Expander(steps, LONGEST), 0
    for ref in filter(expander.goes_deeper, steps.printable()):
        if isinstance(steps[ref].value, float) and (expansion := expander.of(ref)):
            values = {
                sympy.Symbol(f"{n.name}[{n.index}]" if hasattr(n, "index") else n.name): steps[
                    r
                ].value
                for n, r in expansion.operands.items()
            }
            found = float(expansion.in_sympy().xreplace(values))
            assert found == pytest.approx(steps[ref].value, rel=1e-9, abs=1e-12), ref
            compared += 1
    assert compared


@pytest.mark.parametrize(
    "command",
    [
        ["trace", "x.toml", "anchor_pullout", "--expand"],
        ["check", "x.toml"],
        ["size", "x.toml", "--over", "B=400:800:200", "--least", "g_guide / B"],
        ["audit", "ex_6_2.toml", PROJECTS / "claims/ex_6_2.csv"],
        ["diff", "x.toml", PROJECTS / "x.toml", "--set", "terrain=A"],
    ],
    ids=lambda command: command[0],
)
def test_a_russian_project_is_answered_in_russian(run, command):
    text = run(command[0], PROJECTS / command[1], *command[2:]).out.partition("\n# ")[0]
    assert "угловая зона" in text.lower()
    assert not re.findall(r"==|case=|zone=|report_src|\b(?:pass|fail|mm|kN|kPa)\b|= \d+\.\d", text)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_chain_expands_to_its_own_value(evaluate, seed):
    rng, inputs = random.Random(seed), {"a": 1.7, "b": 0.6, "c": 2.3}
    forms = [
        "{0} * {1} - {0} * {2}",
        "-{0} / (1.5 + {1}^2) - {2}",
        "max({0}, {1}) - 2 * {2}",
        "sqrt({0}^2 + 0.5) * {1} + {2} * {1}",
        "if({0} > 0, {1}, -{2}) / 3",
        "log10(2 + abs({0})) - ({1} - {2})^2",
    ]
    names, lines = list(inputs), []
    for step in range(6):
        lines.append(f"y{step} = " + rng.choice(forms).format(*rng.choices(names, k=3)))
        names.append(f"y{step}")
    result = evaluate(method_text(*lines, inputs="a\nb\nc"), **inputs)
    for name in names:
        found = float(result.expression(name).subs(inputs))
        assert found == pytest.approx(result[name].magnitude, rel=1e-9, abs=1e-12), name

import csv
import math
import random
from fractions import Fraction

import pint
import pytest
from support import ROOT, amount, close, method_text, statuses

import calc
from calc.units import parse_unit
from calc.units.symbols import teach_pint


@pytest.mark.parametrize(
    ("formula", "expected", "unit"),
    [
        ("-2^2", -4, ""),
        ("2^3^2", 512, ""),
        ("2^-1", 0.5, ""),
        ("8 / 4 * 2", 4, ""),
        ("8 / 4 / 2", 1, ""),
        ("7 - 2 - 1", 4, ""),
        ("floor(0.3 / 0.1) + ceil(2.1)", 6, ""),
        ("log10(1000) + ln(exp(2))", 5, ""),
        ("if(1 > 2, 1 / 0, not 1 > 2, 5, sqrt(-1))", 5, ""),
        ("if(1 < 2 < 3 and (false or true), 1, 0)", 1, ""),
        ("cos(90 [deg])", 0, ""),
        ("atan(1)", 45, "deg"),
        ("1.2 [kPa] * 1.5 [m]", 1.8, "kN/m"),
        ("(8 [m^3])^(1/3)", 2, "m"),
        ("20 [MPa*m^0.5] / sqrt(4 [m])", 10, "MPa"),
        ("2.3e-5 [1/K] * (50 [degC] - -30 [degC]) * 3 [m]", 5.52, "mm"),
        ("-30 [degC] + 10 [K]", -20, "degC"),
        ("1 [ksi]", 6.894757, "MPa"),
        ("12 [кгс/м²]", 117.6798, "Pa"),
        ("0.3 * (25 [MPa] / 1 [MPa])^(2/3)", 2.564964, ""),
    ],
)
def test_value(evaluate, formula, expected, unit):
    assert amount(evaluate(method_text(f"y = {formula}")), "y", unit) == close(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("1.2 [kPa] * 1.5 [m]", "kN/m"),
        ("2 [kN] * 3 [m]", "kN*m"),
        ("2 [kN] / 3 [cm^2]", "MPa"),
        ("2 [kN] / 3 [m^2]", "kPa"),
        ("5 [kg] / 2 [m]", "kg/m"),
        ("50 [mm] * 6 [mm]", "mm^2"),
        ("2 * 30 [kgf]", "kgf"),
        ("50 [degC] - 20 [degC]", "delta_degC"),
    ],
)
def test_a_sensible_unit(evaluate, formula, unit):
    assert evaluate(method_text(f"y = {formula}")).values.unit[0] == unit


def test_tabulated_units_equal_pints_own():
    with (ROOT / "calc/units/units.csv").open(encoding="utf-8", newline="") as file:
        symbols = [row["symbol"] for row in csv.DictReader(file) if row["size in SI"]]
    assert {"kgf", "deg", "%"} <= set(symbols)
    teach_pint()
    for ours in map(parse_unit, symbols):
        symbol, pints = str(ours), pint.Quantity(1, ours.for_pint).to_base_units()
        assert ours.factor == close(pints.magnitude, 1e-14), symbol
        assert ours.dimension.powers == dict(pints.dimensionality), symbol


def test_dimensions_multiply_as_pints_do():
    chance = random.Random(9)
    symbols = ["mm", "kN", "MPa", "W", "K", "hour", "deg", "inch", "psi", "V"]
    for _ in range(200):
        first, second = chance.choices(symbols, k=2)
        power = Fraction(chance.randint(-6, 6), chance.choice([1, 2, 4]))
        ours = parse_unit(first).dimension ** power / parse_unit(second).dimension
        pints = pint.Quantity(1, first) ** float(power) / pint.Quantity(1, second)
        assert ours.powers == {base: p for base, p in pints.dimensionality.items() if p}


def test_names_that_sympy_or_python_reserve(evaluate):
    result = evaluate(
        method_text(
            "lambda = 2", "E = 3", "N = 4", "I = 5", "S = 6", "R_сж = lambda * E * N * I * S"
        )
    )
    assert result["R_сж"] == 720


def test_order_is_free_and_lines_continue(evaluate):
    assert evaluate(method_text("a = b +", "    2 * b", "b = 3"))["a"] == 9


def test_an_empirical_formula_holds_in_its_own_units(evaluate):
    result = evaluate(
        method_text("f_t [MPa] = 0.3 * f^(2/3) with f [MPa]", inputs="f [kPa] = 27000")
    )
    assert amount(result, "f_t", "MPa") == close(2.7)


def test_functions_dont_capture_names(evaluate):
    lines = ("x = 10", "f(a) = a + x", "g(x, a) = f(x) * a", "y = g(1, 2) + g(x, x)")
    assert evaluate(method_text(*lines))["y"] == 22 + 200


BEAM = ("M = q * L^2 / 8", "sigma [MPa] = M / W + 10 [MPa]")
BEAM_INPUTS = "q [kN/m] = 2\nL [m] = 2\nW [cm^3] = 10\nx [m] = 0.5"


@pytest.mark.parametrize(
    ("formula", "expected", "unit"),
    [
        ("solve(strength, W)", 5, "cm^3"),
        ("solve(strength, q)", 4, "kN/m"),
        ("solve(strength, L, 0 [m], 9 [m])", math.sqrt(8), "m"),
        ("solve(max(sigma, 50 [MPa]) == 210 [MPa], q, 0 [kN/m], 9 [kN/m])", 4, "kN/m"),
        ("solve(cos(s) == s, s, 0, 1)", 0.7390851332, ""),
        ("solve(s^3 - 6 * s^2 + 11 * s == 6, s, 2.5, 9)", 3, ""),
        ("diff(q * x * (L - x) / 2, x)", 1, "kN"),
        ("diff(sigma, q)", 50, "MPa/(kN/m)"),
        ("integrate(q * s, s, 0 [m], L)", 4, "kN*m"),
        ("integrate(1 / s, s, x, L)", math.log(4), ""),
    ],
)
def test_algebra(evaluate, formula, expected, unit):
    result = evaluate(
        method_text(
            *BEAM, f"y = {formula}", inputs=BEAM_INPUTS, checks="strength: sigma <= 210 [MPa]"
        )
    )
    assert amount(result, "y", unit) == close(expected, rel=1e-9)


def test_algebra_is_bounded(evaluate, monkeypatch):
    monkeypatch.setattr("calc.language.analysis.algebra._CALL_BUDGET", 100)
    with pytest.raises(calc.CalcError, match="no closed form"):
        evaluate(method_text("y = diff(exp(s) * sin(s) * s^3, s)", inputs="s = 1"))
    result = evaluate(method_text("y = integrate(exp(s) * sin(s) * s^3, s, 0, 1)"))
    assert amount(result, "y") == close(0.409330673631479, 1e-10)  # by mpmath


@pytest.mark.parametrize(
    ("check", "status", "utilisation"),
    [
        ("3 <= -6", "fail", None),
        ("1 <= 0", "fail", None),
        ("-3 <= 6", "pass", None),
        ("4 >= 2", "pass", 0.5),
        ("0.1 + 0.2 <= 0.3", "pass", 1),
        ("0.1 + 0.2 > 0.3", "fail", 1),
        ("1.000000001 <= 1", "fail", 1.000000001),
        ("20 [degC] <= 40 [degC]", "pass", None),
        ("1 < 2 < 1", "fail", None),
    ],
)
def test_check(evaluate, check, status, utilisation):
    row = evaluate(method_text(checks=f"c: {check}")).checks.iloc[0]
    assert (row.status, row.utilisation) == (status, utilisation and close(utilisation, 1e-12))


def test_kinds_of_check(evaluate):
    checks = "firm: 1 <= n\nneeds: 2 * u <= 10\nadvice: 3 <= 2\n  :kind: advisory"
    method = method_text(inputs="n = 2\nu = optional", checks=checks)
    assert statuses(evaluate(method)) == {"firm": "pass", "needs": "open", "advice": "warning"}
    verdicts = [evaluate(method, **inputs).verdict for inputs in ({}, {"u": 1}, {"n": 0})]
    assert verdicts == ["incomplete", "pass", "fail"]
    assert evaluate(method_text("a = 1")).verdict == "none"


AXES = """
```{input}
ice = false
n = all in 1, 3
```
```{axis}
load in wind, snow, iced when ice
point in 1 .. n
```
```{calc}
P = if(load == "wind", 5, load == "snow", 2, 9)
e = if(load == "wind", 1, 7)
greatest = max(P over load)
total = sum(P * point over load, point)
snow = at(P, load == "snow")
e_governing = governing(e, P over load)
every_small = every(P < 6 over load)
```
"""


@pytest.mark.parametrize(
    ("ice", "expected"), [(False, [5, 7, 42, 2, 1, True]), (True, [9, 16, 96, 2, 7, False])]
)
def test_the_methods_own_axes(evaluate, ice, expected):
    r = evaluate(AXES, ice=ice)
    assert [
        r["greatest"],
        r.value("total", n=1),
        r.value("total", n=3),
        r["snow"],
        r["e_governing"],
        r["every_small"],
    ] == expected


def test_a_project_cannot_narrow_an_axis(evaluate):
    with pytest.raises(calc.CalcError, match="load"):
        evaluate(AXES, load="snow")


TABLE = """---
language: en
---
```{lookup} t
:file: t.csv
:keys: kind, x, y
:interpolate: x, y
:below: hold
```
```{input}
kind = a in a, b, c
x [m] = 1
y = 0
```
```{calc}
v [kN] = t.v(kind, x, y)
```
"""
ROWS = "kind,x [cm],y,v [N]\na,100,0,10\na,300,0,30\na,100,1,110\na,300,1,230\nb,100,0,\n"


@pytest.mark.parametrize(
    ("x", "y", "v"),
    [("1 m", 0, 10), ("2 m", 0, 20), ("2 m", 0.5, 95), ("0.1 m", 1, 110), ("3 m", 1, 230)],
)
def test_interpolation(evaluate, write, x, y, v):
    write("t.csv", ROWS)
    assert amount(evaluate(TABLE, x=x, y=y), "v", "N") == close(v)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"x": "3.01 m"}, "outside the table t, which covers 100 cm … 300 cm"),
        ({"kind": "b"}, "has no v"),
        ({"kind": "c"}, "has no row"),
    ],
)
def test_a_table_never_guesses(evaluate, write, inputs, message):
    write("t.csv", ROWS)
    with pytest.raises(calc.CalcError, match=message):
        evaluate(TABLE, **inputs)


def test_a_search_stops_at_the_first_failure_though_later_values_pass(evaluate):
    method = method_text(
        "top = search(x, 1, 20, 1)",
        "own = search(x, 1, 20, 1, x < 13)",
        inputs="x = 1\nhole = 7",
        checks="c: x != hole",
    )
    assert [evaluate(method, hole=hole)["top"] for hole in (7, 1, 30)] == [6, 0, 20]
    assert evaluate(method)["own"] == 12


def test_a_search_refuses_a_value_that_could_not_follow_it(evaluate):
    method = method_text(
        "top = search(x, 1, 20, 1)", inputs="x = 1\nk = 2 * x", checks="c: k <= 10"
    )
    assert evaluate(method)["top"] == 5
    with pytest.raises(calc.CalcError, match="won't follow x"):
        evaluate(method, k=3)


def test_directives_in_lists_and_admonitions_count_and_commented_ones_dont(evaluate):
    text = "- item\n\n  ```{calc}\n  a = 1\n  ```\n\n:::{note}\n```{calc}\nb = a + 1\n```\n:::\n\n<!--\n```{calc}\nb = 9\n```\n-->\n"
    assert evaluate(text)["b"] == 2


def test_a_built_in_chapter_by_name(evaluate):
    result = evaluate(
        "```{include} common/site\n```\n```{include} common/wind-pressure\n```\n",
        wind_region=3,
        terrain="В",
    )
    assert amount(result, "w_0", "kPa") == 0.38


def test_a_search_is_stopped_only_by_the_branch_of_a_check_that_counts(evaluate):
    branches = "".join(
        f"::::{{when}} {test}\n```{{check}}\n{kind}c: x <= 3\n```\n::::\n"
        for test, kind in (("not firm", ":kind: advisory\n"), ("firm", ""))
    )
    method = (
        method_text("top = search(x, 1, 9, 1)", inputs="x = 1\nfirm = true", checks="d: x <= 6")
        + branches
    )
    assert [evaluate(method, firm=firm)["top"] for firm in (True, False)] == [3, 6]

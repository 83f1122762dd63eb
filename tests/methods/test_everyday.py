"""The short example methods, against values that a model worked out in plain Python."""

import base64
import re

import pytest
from support import PROJECTS, amount, built, close, method_text

import calc


@pytest.mark.parametrize(
    ("project", "name", "case", "value", "unit"),
    [
        ("floor-loads", "G_k", {}, 6.114, "kPa"),
        ("floor-loads", "G_d", {}, 6.9268, "kPa"),
        ("pad-settlement", "sigma_p", {"slice": 3}, 170.406, "kPa"),
        ("pad-settlement", "sigma_p", {"slice": 12}, 26.4125, "kPa"),
        ("pad-settlement", "sigma_g", {"slice": 12}, 115.6, "kPa"),
        ("pad-settlement", "s", {}, 24.4214, "mm"),
        ("tee-section", "x", {}, 248.885, "mm"),
        ("tee-section", "C", {}, 1707.39, "kN"),
        ("tee-section", "M", {}, 799.772, "kN*m"),
    ],
)
def test_values(project, name, case, value, unit):
    result = calc.load(PROJECTS / f"{project}.toml").evaluate()
    assert amount(result, name, unit, **case) == close(value)


def test_a_settlement_that_reaches_below_the_strata_is_refused():
    with pytest.raises(calc.CalcError, match="в пределах разведанной"):
        calc.load(PROJECTS / "pad-settlement.toml").evaluate(b="8 m", l="8 m")


def picture(evaluate, *lines):
    method = method_text("y [kN] = q * x", inputs="x [m] = 1\nq [kN/m] = 2")
    page = built(evaluate(method + "```{plot} P\n" + "\n".join(lines) + "\n```\n"), "html")["html"]
    return base64.b64decode(re.search(rb'<img src="[^,]*,([^"]*)"', page)[1])


def test_a_curve_of_a_name_follows_what_it_rests_on(evaluate):
    axes = ":x: x [m]", ":y: y [kN]"
    named = picture(evaluate, "curve(y) for x in 0 .. 3 [m]")
    assert named == picture(evaluate, *axes, "curve(2 [kN/m] * s) for s in 0 .. 300 [cm]")
    assert named != picture(evaluate, *axes, "curve(2 [kN/m^2] * s^2 / 3) for s in 0 .. 3 [m]")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["curve(y) for x in 0 .. 3 [m]", "point((x, q))"], "m.md:18: the dimensions differ"),
        ([":y: y [m]", "curve(y) for x in 0 .. 3 [m]"], "m.md:18: the dimensions differ"),
        (["curve(y) for x in 0 .. 3"], "m.md:17: the dimensions differ"),
        (["curve(y)"], "m.md:17: a plot's line is"),
        (["curve(sqrt(-1 - s)) for s in 0 .. 1"], "m.md:17: .* not a finite number"),
    ],
)
def test_a_plot_that_cannot_be_drawn_is_refused(evaluate, lines, message):
    with pytest.raises(calc.CalcError, match=message):
        picture(evaluate, *lines)

"""Angles, per cents, rates, temperatures and units: what is refused, warned of, and left in peace."""

import math
import re

import pint
import pytest
from support import amount, close, method_text

import calc

INPUTS = """phi [deg] = 45
e [%] = 3.3
lim = 25
n = 12
gamma = 1.2
w [rad/s] = 10
f [Hz] = 2
t [degC] = 45
T [K] = 293
dT [K] = 40
A_s [cm^2] = 3
A [cm^2] = 600
L [m] = 2
f_c [MPa] = 25
b [mm] = 300
d [mm] = 500"""
TABLE = "```{lookup} k\n:file: k.csv\n:keys: a\n:interpolate: a\n:above: hold\n```\n"


@pytest.fixture
def checked(run, write):
    """Runs `check` on lines parted by `;`. Gives the run, and what it said of the last line."""

    def checked(lines):
        write("k.csv", "a [deg],c,slope\n0,1,10\n60,0,20\n")
        text = method_text(*lines.split("; "), inputs=INPUTS) + TABLE
        write("m.md", text)
        done = run("check", "m.md")
        said = [
            s for s in done.err.splitlines() if not re.search(r"no description|not used|\.\.\.$", s)
        ]
        last = text.splitlines().index(lines.split("; ")[-1]) + 1
        return done.status, said, f"m.md:{last}: "

    return checked


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("x = (60 [deg] - phi) / 30", "/ 30 [deg]"),
        ("y = 60 [deg] - phi; x = y / lim", "/ 30 [deg]"),
        ("x = b * (60 [deg] - phi) / 30", "/ 30 [deg]"),
        ("x = 0.02 * phi", "with NAME [deg]"),
        ("x = exp(0.05 * phi)", "with NAME [deg]"),
        ("x = pi * L^2 * phi / 360", "bare number"),
        ("x = tan(phi * pi / 360)", "bare number"),
        ("x = phi <= lim", "no unit"),
        ("x = min(phi, 2 * lim)", "no unit"),
        ("x = gamma * phi <= 50", "no unit"),
        ("x = phi <= k.slope(phi)", "no unit"),
        ("x = k.c(lim)", "no unit"),
        ("x [deg] = lim + 5", "no unit"),
        ("x = tan(45 + lim / 2)", "no unit"),
        ("x [deg] = atan(0.5) * 180 / pi", "twice"),
        ("x = cos(phi / 1 [deg])", "twice"),
        ("x [deg] = atan(b / d) with b [mm], d [mm]", "twice"),
        ("x = ceil(e)", "ceil(x / 1 [%]) * 1 [%]"),
        ("x = floor(phi)", "floor(x / 1 [deg]) * 1 [deg]"),
        ("x [%] = A_s / A * 100", "twice"),
        ("y = 100 * A_s / A; x = y >= 0.1 [%]", "twice"),
        ("x = L * e / 100", "second time"),
        ("x = 1 + 0.01 * e", "second time"),
        ("x = e + 2", "no unit"),
        ("x [%] = (e - 1 [%]) / e * 100", "twice"),
        ("x [%] = phi / 360 [deg] * 100", "twice"),
        ("x [%] = A_s / A * 10^2", "twice"),
        ("x = L * e * 10^-2", "second time"),
        ("x = 1 + 0.04 * (e - 12 [%])", "with NAME [%]"),
        ("x = 0.009 * (e - 10 [%])", "with NAME [%]"),
        ("x = (0.012 * e)^18", "with NAME [%]"),
        ("x [deg] = gamma * 180 / pi", "twice"),
        ("x [deg] = 57.3 * gamma", "twice"),
        ("x [deg] = gamma * phi * 180 / pi", "twice"),
        ("x [deg] = sqrt(20 * n) + 15", "no unit"),
        ("x = tan(17.6 + 11 * log10(n))", "no unit"),
        ("x [K] = t + 273.15 [K]", "T [K] = t"),
        ("x [K] = 273 [K] + t", "T [K] = t"),
        ("x = 100 - e", "no unit"),
        ("x = e <= gamma", "no unit"),
        ("x = phi <= 30 [%]", "slope"),
        ("x = w / f", "2π"),
        ("x = gamma * f <= w", "2π"),
        ("x [degC] = T", "read as a temperature"),
        ("x = t - T", "declare x in [K]"),
        ("x [kN] = 0.17 * sqrt(f_c) * b * d with f_c [MPa], b [mm], d [mm]", "gives"),
        ("x = 1 + 0.1 * e with E [%]", "not in the formula"),
        ("x = 1.2e-5 [1/град]", "degree of angle"),
        ("x = 2 [ton]", "907.185 kg"),
        ("x = 30 [grad]", "0.015708"),
        ("x = 0.04 [Вт/м·°С]", "W/(m*delta_degC)"),
        ("x = 5 [kn]", "knot"),
        ("x = 20 [C]", "coulomb"),
    ],
)
def test_a_doubtful_line_builds_with_a_warning(checked, lines, words):
    status, said, place = checked(lines)
    assert status == 0
    assert [line for line in said if line.startswith(f"{place}warning") and words in line], said


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("x = sin(phi * pi / 180)", "second time"),
        ("x = sin(phi / 57.3)", "second time"),
        ("x = sin(gamma * phi * pi / 180)", "second time"),
        ("y = pi / 180; x = sin(gamma * phi * y)", "second time"),
        ("x = 2 * pi * L * phi / 360", "second time"),
        ("x = w >= 5 [Hz]", "2π"),
        ("x [Hz] = w", "2π"),
        ("x [rad/s] = 2 * f", "2π"),
        ("x = 1 + 3 * pi / 2 + 2 * phi", "write 1 [rad]"),
        ("x = 1 - phi / 90", "; if the formula takes a number of degrees"),
        ("x = 1 - phi / 30", "; if the formula takes a number of degrees"),
        ("x = (60 - phi) / 30", "divisors included"),
        ("x = dT - t", "can't be added"),
        ("x = 1 - 0.002 * dT with dT [degC]", "write [K]"),
        ("x = dT <= 60 [degC]", "dimensions differ"),
        ("x = sinus(phi)", "the known ones are"),
    ],
)
def test_a_line_that_cannot_be_right_is_refused(checked, lines, words):
    status, said, place = checked(lines)
    assert status == 2
    assert [line for line in said if line.startswith(place) and words in line], said


ROOT_HALF = math.sqrt(0.5)


@pytest.mark.parametrize(
    ("lines", "value", "unit"),
    [
        ("x = (60 [deg] - phi) / 30 [deg]", 0.5, ""),
        ("x = (60 - phi) / 30 with phi [deg]", 0.5, ""),
        ("x = cos(phi) with phi [deg]", ROOT_HALF, ""),
        ("x = tan(22.5 + phi / 2) with phi [deg]", 1, ""),
        ("x = sin(180 - phi) with phi [deg]", ROOT_HALF, ""),
        ("x = sin(phi * pi / 180) with phi [deg]", ROOT_HALF, ""),
        ("x = sin(lim * pi / 180)", 0.4226183, ""),
        ("x = sin(lim / 57.3)", 0.4225891, ""),
        ("x = sin(lim * 1 [deg])", 0.4226183, ""),
        ("x = tan(pi / 4 + phi / 2)", 2.4142136, ""),
        ("x = 1 [rad] + 3 * pi / 2 + 2 * phi", 1 + 2 * math.pi, "rad"),
        ("x = 2 * phi / 3", 30, "deg"),
        ("x = (1 - phi * tan(phi))^2", (1 - math.pi / 4) ** 2, ""),
        ("x = 1 - 2 * phi / pi", 0.5, ""),
        ("y = 0.35; x [deg] = 0.05 * y * phi", 0.7875, "deg"),
        ("x = 1 + 0.04 * (e - 12) with e [%]", 0.652, ""),
        ("x [%] = 0.05 * e", 0.165, "%"),
        ("x = e + 0.05 * e", 3.465, "%"),
        ("x = 0.05 * e * L", 3.3, "mm"),
        ("x [K] = 273.15 [K] + dT", 313.15, "K"),
        ("x = 360 [deg] / n", 30, "deg"),
        ("x [deg] = phi / 15", 3, "deg"),
        ("x [deg] = phi / 100", 0.45, "deg"),
        ("y = phi / n; x = sin(8 * y)", 0.5, ""),
        ("x = L * phi", math.pi / 2, "m"),
        ("x = L * phi / n", math.pi / 24, "m"),
        ("x = L^2 * (phi - sin(phi)) / 16", (math.pi / 4 - ROOT_HALF) / 4, "m^2"),
        ("x = atan(1) * 180 / pi", 45, ""),
        ("x [deg] = b / L", 8.594367, "deg"),
        ("x = if(phi <= 1 / 200, 1, 2)", 2, ""),
        ("x = if(phi <= pi / 2, 1, 2)", 1, ""),
        ("x = 2 [kN*m/deg] * phi", 90, "kN*m"),
        ("x = 2 [кН*м/град] * phi", 90, "kN*m"),
        ("x = k.c(phi)", 0.25, ""),
        ("x = ceil(e / 1 [%]) * 1 [%]", 4, "%"),
        ("x = ceil(n * e)", 1, ""),
        ("x [%] = A_s / A", 0.5, "%"),
        ("x [%] = A_s / A * 100 [%]", 0.5, "%"),
        ("x [%] = 100 * A_s / A with A_s [cm^2], A [cm^2]", 0.5, "%"),
        ("x = 100 * A_s / A", 0.5, ""),
        ("x = (100 * e * 10)^(1/2)", math.sqrt(33), ""),
        ("x = L * (1 + e)", 2.066, "m"),
        ("x = gamma + e", 1.233, ""),
        ("x = 1 + e / 100 with e [%]", 1.033, ""),
        ("x = e + 2 [%]", 5.3, "%"),
        ("x [%] = tan(phi)", 100, "%"),
        ("x [deg] = atan(e)", 1.890075, "deg"),
        ("x [Hz] = w / (2 * pi)", 1.591549, "Hz"),
        ("x [Hz] = w / 6.28", 1.592357, "Hz"),
        ("x [1/s] = 2 * pi * f", 4 * math.pi, "1/s"),
        ("x = if(2 * pi * f >= w, 1, 2)", 1, ""),
        ("x [s] = 1 / f", 0.5, "s"),
        ("x = sin(w * 0.1 [s])", math.sin(1), ""),
        ("x = 1 - 0.002 * t with t [degC]", 0.91, ""),
        ("x [degC] = 20 + 0.5 * t with t [degC]", 42.5, "degC"),
        ("x [K] = T - t", -25.15, "K"),
        ("x [K] = t - T", 25.15, "K"),
        ("x [degC] = t - dT", 5, "degC"),
        ("x [degC] = dT", 40, "delta_degC"),
        ("x [degC] = T - 273.15 [K]", 19.85, "delta_degC"),
        ("y [K] = t; x [degC] = y + dT", 85, "degC"),
        ("x [kN] = 0.17 * sqrt(f_c) * b * d with f_c [MPa], b [mm], d [mm] gives [N]", 127.5, "kN"),
        ("x [N] = 0.17 * sqrt(f_c) * b * d with f_c [MPa], b [mm], d [mm]", 127.5, "kN"),
        (
            "v(s, h) = 0.17 * sqrt(s) * h^2 with s [MPa], h [mm] gives [N]; x = v(f_c, L)",
            3400,
            "kN",
        ),
        ("x [s] = 0.05 * L with L [m]", 0.1, "s"),
        ("gives = 2; x = gives * gives", 4, ""),
        ("x = 2 [kip] / 1 [ft] * 3 [in]", 0.5, "kip"),
    ],
)
def test_a_sound_line_is_silent_and_right(checked, lines, value, unit):
    assert checked(lines)[:2] == (0, [])
    assert amount(calc.load("m.md").evaluate(), "x", unit) == close(value)


def test_kelvins_shown_in_celsius_are_converted(evaluate):
    with pytest.warns(UserWarning, match="read as a temperature"):
        result = evaluate(method_text("x [degC] = T", inputs="T [K] = 293"))
    assert amount(result, "x", "degC") == close(19.85)


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("2,1·10⁵ МПа", "GPa", 210),
        ("2,1 × 10^(5) МПа", "GPa", 210),
        ("10⁵ Па", "kPa", 100),
        ("0,12·10⁻⁴ °C⁻¹", "1/K", 1.2e-5),
        ("3 кН.м", "N*m", 3000),
        ("100 кгс.м", "N*m", 980.665),
        ("5 kN.m", "N*m", 5000),
        ("0,04 Вт/м·К", "W/(m*K)", 0.04),
        ("8,7 Вт/м2·°С", "W/(m^2*K)", 8.7),
        ("2 тн", "kg", 2000),
        ("2 тн", "kN", 19.6133),
        ("3 пог. м", "mm", 3000),
        ("4 кН/пог. м", "N/mm", 4),
        ("4 кН/п. м.", "N/mm", 4),
        ("12 кв. см", "mm^2", 1200),
        ("1/200", "", 0.005),
        ("1/200", "%", 0.5),
        ("Ø10 мм", "cm", 1),
        ("⌀ 4,8 мм", "mm", 4.8),
        ("240 H/мм2", "MPa", 240),
        ("2 kH", "N", 2000),
        ("293,15 K", "degC", 20),
    ],
)
def test_values_as_engineers_type_them(evaluate, typed, unit, value):
    result = evaluate(method_text("y = 1", inputs=f"x [{unit or '-'}]", language="ru"), x=typed)
    assert amount(result, "x", unit) == close(value)


@pytest.mark.parametrize(
    ("typed", "unit"),
    [
        ("5 Hz", "rad/s"),
        ("10 rad/s", "Hz"),
        ("5 delta_degC", "degC"),
        ("80/30 мм", "mm"),
        ("1,2/1,4", "-"),
        ("3/2", "-"),
        ("1/2", "deg"),
        ("Ø10 кН", "kN"),
        ("2 kfs", "kPa"),
    ],
)
def test_values_that_would_be_misread_are_refused_with_no_guess(evaluate, typed, unit):
    with pytest.raises(calc.CalcError) as caught:
        evaluate(method_text("y = 1", inputs=f"x [{unit}]"), x=typed)
    assert "did you mean" not in str(caught.value)


def test_two_numeric_roots_inside_each_other(evaluate):
    """cos(u) = a·u gives u, and a is such that u = 0.5."""
    lines = "u = solve(cos(s) == a * s, s, 0, 2)", "x = solve(u == 0.5, a, 0.5, 5)"
    assert amount(evaluate(method_text(*lines, inputs="a = 1")), "x") == close(2 * math.cos(0.5))


def test_three_numeric_roots_inside_each_other_name_the_limit(evaluate):
    lines = (
        "u = solve(cos(s) == a * s, s, 0, 2)",
        "v = solve(u == c, a, 0.5, 5)",
        "x = solve(v == 2, c, 0.3, 0.7)",
    )
    with pytest.raises(calc.CalcError, match="2 numeric roots inside each other"):
        evaluate(method_text(*lines, inputs="a = 1\nc = 0.5"))


def test_an_axis_has_a_thousand_labels_at_most(evaluate):
    axis = "```{{axis}}\ni in 1 .. {}\n```\n" + method_text("s = sum(i over i)").partition(
        "# Test"
    )[2].replace("{", "{{").replace("}", "}}")
    assert amount(evaluate(axis.format(1000)), "s") == 500500
    with pytest.raises(calc.CalcError, match="1,000"):
        evaluate(axis.format(1001))


@pytest.mark.parametrize(
    "angle",
    [
        "60 [deg]",
        "phi",
        "half * 2",
        "atan(sqrt(3))",
        "120 - phi",
        "phi / 1 [deg]",
        "phi * 180 / pi",
    ],
)
def test_an_arrow_points_at_its_angle_however_that_is_written(evaluate, angle):
    def picture(text):
        method = method_text("half = phi / 2", inputs="phi [deg] = 60")
        drawing = f'```{{drawing}} D\nline((0, 0), (90, 0))\nforce((0, 0), {text}, "P")\n```\n'
        evaluate(method + drawing).write("n.html")
        with open("n.html", encoding="utf-8") as page:  # noqa: PTH123
            return re.search(r'<img src="([^"]*)"', page.read())[1]

    assert picture(angle) == picture("60") != picture("1")


@pytest.mark.parametrize(
    ("quantity", "celsius"), [((5, "degC"), 5), ((41, "degF"), 5), ((278.15, "K"), 5)]
)
def test_a_pint_temperature_is_converted(evaluate, quantity, celsius):
    result = evaluate(method_text("y = 1", inputs="t [degC]"), t=pint.Quantity(*quantity))
    assert amount(result, "t", "degC") == close(celsius)


@pytest.mark.parametrize("unit", ["delta_degC", "delta_degF"])
def test_a_pint_difference_is_no_temperature(evaluate, unit):
    method = method_text("y = 1", inputs="t [degC] = 0\ndt [K] = 0")
    with pytest.raises(calc.CalcError, match="is a difference"):
        evaluate(method, t=pint.Quantity(5, unit))
    result = evaluate(method, dt=pint.Quantity(9, unit))
    assert amount(result, "dt", "K") == close(9 if unit == "delta_degC" else 5)


@pytest.mark.parametrize(
    "command",
    ["check", "build --to json", "sweep --over e=1,2", "trace x", "size --over e=1,2 --least e"],
)
def test_every_command_warns_of_a_doubtful_line_and_value(run, write, command):
    write(
        "m.md",
        method_text("x = ceil(e) * phi", inputs="e [%] = 3\nphi [deg] = 5", checks="c: e <= 9 [%]"),
    )
    name, *options = command.split()
    said = run(name, "m.md", *options, "--set", "phi=30 %").err
    assert "m.md:13: warning: ceil rounds" in said
    assert "1 % is read as 0.573 deg" in said


def test_python_is_warned_too(evaluate):
    with pytest.warns(UserWarning, match="m.md:12: warning: ceil rounds"):
        evaluate(method_text("x = ceil(e)", inputs="e [%] = 3"))


def test_a_diameter_picks_its_choice(evaluate):
    result = evaluate(method_text("y = 1", inputs="d [mm] in 4, 4.8", language="ru"), d="Ø4,8 мм")
    assert amount(result, "d", "mm") == close(4.8)

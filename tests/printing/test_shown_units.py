"""The unit of a result that declares none, and what the build says of look-alikes."""

import pint
import pytest
from support import close, method_text

INPUTS = "phi [deg] = 45\ne [%] = 3.3\nk [kN*m/deg] = 2\nprice = 20\nL [m] = 2"


@pytest.mark.parametrize(
    ("formula", "amount", "unit"),
    [
        ("k * 3 [deg]", 6, "kN*m"),
        ("2 * k", 4, "kN*m/deg"),
        ("9 [kN*m] / phi", 0.2, "kN*m/deg"),
        ("phi / 2", 22.5, "deg"),
        ("45 [deg] - phi / 2", 22.5, "deg"),
        ("atan(1) / 3", 15, "deg"),
        ("phi / 90 [deg]", 0.5, ""),
        ("1e-5 [1/K] * (50 [degC] - 20 [degC]) * L", 0.0006, "m"),
        ("L * phi", 1.5707963, "m"),
        ("2 * e", 6.6, "%"),
        ("100 * e", 3.3, ""),
        ("e * price", 0.66, ""),
        ("(2 [kN])^2", 4, "kN^2"),
        ("sqrt(25 [MPa])", 5, "MPa^0.5"),
        ("3 [kN] * L^3", 24, "kN*m^3"),
    ],
)
def test_an_undeclared_unit_follows_the_operands(evaluate, formula, amount, unit):
    text = method_text(f"y = {formula}", inputs=INPUTS)
    value = evaluate(text).value("y")
    assert (value.magnitude, value.units) == (close(amount), pint.Unit(unit))


@pytest.mark.parametrize(("names", "warns"), [("c с", True), ("R_A R_Α", True), ("c C", False)])
def test_names_that_look_alike_draw_a_warning(run, write, names, warns):
    method = write("m.md", method_text(*(f"{name} = 1  # One" for name in names.split())))
    assert ("m.md:9: warning" in run("check", method).err) == warns


def test_a_key_just_outside_a_table_shows_the_digits_that_differ(run, write):
    write("k.csv", "h,k\n0,1\n1,2\n")
    lookup = "```{lookup} table\n:file: k.csv\n:keys: h\n:interpolate: h\n```\n"
    done = run("check", write("m.md", method_text("y = table.k(1.0000001)") + lookup))
    assert "h = 1.0000001 is outside the table table, which covers 0 … 1" in done.err

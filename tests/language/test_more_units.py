"""Per mille, US units, Fahrenheit, and angles in minutes."""

import warnings

import pint
import pytest
from support import amount, close, method_text, typeset, visible

import calc
from calc.figures.canvas import Lettering, Sketch
from calc.figures.svg import render
from calc.typeset.boxes import Glyphs

pytestmark = pytest.mark.filterwarnings("error")
INPUTS = "i [‰] = 5\nt [degF] = 68\nh [m] = 0.06\nL [m] = 12"


@pytest.mark.parametrize(
    ("line", "unit", "expected"),
    [
        ("y = 1 [psf]", "Pa", 47.88026),
        ("y = 1 [ksf]", "kPa", 47.88026),
        ("y = 1 [plf]", "N/m", 14.59390),
        ("y = 1 [klf]", "kN/m", 14.59390),
        ("y = 1 [pcf]", "N/m^3", 157.0875),
        ("y = 1 [kip-ft]", "N*m", 1355.818),
        ("y = 1 [lb-in]", "N*m", 0.1129848),
        ("y = 1 [kip-ft/ft]", "kN", 4.448222),
        ("y = 1 [1/kip-ft]", "1/(kN*m)", 1 / 1.355818),
        ("y = 1 [kip-in^2]", "N*m^2", 4448.222 * 0.0254**2),
        ("y [plf] = 40 [psf] * 5 [ft] + 150 [pcf] * 1 [ft^2]", "plf", 350),
        ("y = i * L", "mm", 60),
        ("y [‰] = h / L", "permille", 5),
        ("y [%] = i + 1 [%]", "percent", 1.5),
        ("y = 1 + i", "", 1.005),
        ("y = t", "degC", 20),
        ("y = -40 [degF]", "degC", -40),
        ("y [degF] = 20 [degC] + 9 [delta_degF]", "degF", 77),
        ("y = t - 10 [degC]", "K", 10),
        ("y [degF] = t - 50 [°F]", "delta_degF", 18),
        ("y = 6.5e-6 [1/degF] * (t - 50 [degF])", "", 6.5e-6 * 18),
        ("y = 2 * t with t [degF]", "", 136),
        ("y = t + 2 with t [degF] gives [degF]", "degF", 70),
    ],
)
def test_a_formula(evaluate, line, unit, expected):
    assert amount(evaluate(method_text(line, inputs=INPUTS)), "y", unit) == close(expected)


@pytest.mark.parametrize(
    ("declared", "typed", "expected"),
    [
        ("deg", "30°15'", 30.25),
        ("deg", "−0° 30′ 36″", -0.51),
        ("rad", "57°17,75'", 1),
        ("1/K", "1,2·10⁻⁵ 1/град", 1.2e-5),
        ("1/K", "12e-6 град⁻¹", 1.2e-5),
        ("W/(m*K)", "0,04 Вт/м·град", 0.04),
        ("‰", "1/200", 5),
        ("%", "5‰", 0.5),
        ("degC", "212 °F", 100),
        ("degF", "100 °C", 212),
        ("delta_degC", "9 °F", 5),
        ("delta_degF", "5 °C", 9),
        ("kip-in", "2 k-ft", 24),
        ("kPa", "100 psf", 4.788026),
        ("degF", pint.Quantity(41, "degF"), 41),
        ("1/K", pint.Quantity(1, "1/delta_degF"), 1.8),
        ("‰", pint.Quantity(3, "permille"), 3),
        ("kip-ft", pint.Quantity(12, "kip*inch"), 1),
    ],
)
def test_a_typed_value(evaluate, declared, typed, expected):
    result = evaluate(method_text("y = 1", inputs=f"x [{declared}]"), x=typed)
    assert result["x"].magnitude == close(expected)


@pytest.mark.parametrize(
    ("declared", "typed"),
    [("deg", "30°75'"), ("m", "30°15'"), ("degC", "20 град"), ("K", "9 °F"), ("psf", "3 plf")],
)
def test_a_typed_value_is_refused(evaluate, declared, typed):
    with pytest.raises(calc.CalcError):
        evaluate(method_text("y = 1", inputs=f"x [{declared}]"), x=typed)


def test_a_result_goes_back_in(evaluate):
    method = method_text("y [ksf] = 2 * x", inputs="x [psf] = 500")
    assert amount(evaluate(method, x=evaluate(method)["y"]), "y", "psf") == close(2000)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("y = i <= 8", r"8 \[‰\]"),
        ("y = 2 * t", "can't be a factor"),
        ("y = t + 5 [degF]", "can't be added"),
    ],
)
def test_a_slip_is_refused(evaluate, line, message):
    with pytest.raises(calc.CalcError, match=message):
        evaluate(method_text(line, inputs=INPUTS))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("y [‰] = h / L * 1000", r"converted to \[‰\] twice"),
        ("y = L * i / 1000", "divided by 1000"),
        ("y = i + 2", r"a value in \[‰\]"),
        ("y = ceil(i)", "rounds the ratio"),
        ("y = 1 + 0.04 * i", "250 ‰ is 0.25"),
    ],
)
def test_a_slip_with_per_mille_is_warned_of(evaluate, line, message):
    with pytest.warns(UserWarning, match=message):
        evaluate(method_text(line, inputs=INPUTS))


def test_a_tables_columns(evaluate, write):
    write("floors.csv", "use,w [psf],i [‰],t [degF]\noffice,50,5,68\n")
    table = "```{lookup} floors\n:file: floors.csv\n:keys: use\n```\n"
    lines = (f'{name} = floors.{name}("office")' for name in "wit")
    result = evaluate(method_text(*lines) + table)
    found = amount(result, "w", "kPa"), amount(result, "i"), amount(result, "t", "degC")
    assert found == (close(2.394013), close(0.005), close(20))


def test_units_print_as_typed(evaluate):
    lines = "M [kip-ft] = 2 [klf] * 3 [ft^2]", "j [‰] = 2 * i", "u = t + 9 [delta_degF]"
    page = typeset(evaluate(method_text(*lines, inputs=INPUTS)))["html"]
    text = "".join(visible(page.encode()).split())
    assert all(part in text for part in ("2klf", "=6kip-ft", "=10‰", "68°F+9°F=77°F"))


def test_a_figure_letters_every_power():
    def drawn(text):
        return render(Sketch((), (Lettering((Glyphs(text),), 0j),)))

    with warnings.catch_warnings(action="error"):
        assert len({drawn(f"10⁻{digit} ‰") for digit in "⁰¹²³⁴⁵⁶⁷⁸⁹"}) == 10

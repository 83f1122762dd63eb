"""Forms that random formulas don't reach, as MathML and Typst show them."""

import pytest
from readback import assert_true_note, mathml_lines, typst_lines
from readback.marks import spelt
from support import method_text, typeset

# A fraction is {above|below}, an exponent ^{...}, a subscript _{...}.
FORMS = {
    "y_1 [deg] = asin(a / b)": "y_{1}=arcsin({a|b})=arcsin({2|3})=41,81°",
    "y_2 [deg] = acos(a / b)": "y_{2}=arccos({a|b})=arccos({2|3})=48,19°",
    "y_3 [deg] = atan(a / b)": "y_{3}=arctg({a|b})=arctg({2|3})=33,69°",
    "y_4 = min(a * i over i)": "y_{4}=min{a⋅i}=min(2⋅1;2⋅2)=2",
    "y_5 = max(a * i over i)": "y_{5}=max{a⋅i}=max(2⋅1;2⋅2)=4",
    "y_6 = sum(a * i over i)": "y_{6}=∑_{i}(a⋅i)=2⋅1+2⋅2=6",
    "y_7 = N^2": "y_{7}=(N^{н})^{2}=5^{2}=25",
    "y_8 = (a^2)^b": "y_{8}=(a^{2})^{b}=(2^{2})^{3}=64",
    "y_9 = sqrt(a)^b": "y_{9}=(√{a})^{b}=(√{2})^{3}=2,828",
    "y_10 = (a / b)^2": "y_{10}=({a|b})^{2}=({2|3})^{2}=0,4444",
    "y_11 = 20 [MPa*m^0.5] * a": "y_{11}=20 МПа·м^{0,5}⋅a=20 МПа·м^{0,5}⋅2=40 МПа·м^{0,5}",
    "y_12 = (a > b or b > 2) and a > 4": "y_{12}=(a>b  или  b>2)  и  a>4=(2>3  или  3>2)  и  2>4=нет",
}


@pytest.mark.parametrize("read", [mathml_lines, typst_lines])
def test_forms(evaluate, read):
    integral = "area = integrate(a * s, s, 1, b)"
    method = method_text(*FORMS, integral, inputs="a = 2\nb = 3\nN as N^н = 5", language="ru")
    files = typeset(evaluate(method + "```{axis}\ni in 1 .. 2\n```\n"))
    lines = read(files["html" if read is mathml_lines else "typst"])
    assert [spelt(line.marks) for line in lines[: len(FORMS)]] == list(FORMS.values())
    assert spelt(lines[len(FORMS)].marks).startswith("area=∫_{1}^{b}(a⋅s) ds=")
    assert_true_note(lines[: len(FORMS)])


@pytest.mark.parametrize(
    ("check", "line"),
    [
        ("a * 3 > 1", "a⋅3=0.33334⋅3=1.00002>1"),
        ("a * 3 <= 1", "a⋅3=0.33334⋅3=1.00002>1"),
        ("1 / a < 3", "{1|a}={1|0.33334}=2.9999<3"),
    ],
)
def test_a_close_comparison_gets_the_digits_that_decide_it(evaluate, check, line):
    lines = typst_lines(
        typeset(evaluate(method_text("a = 1.00002 / 3", checks=f"c: {check}")))["typst"]
    )
    assert spelt(lines[-1].marks).startswith(line)
    assert_true_note(lines)


def lines_of(evaluate, text, read):
    files = typeset(evaluate(text))
    return read(files["html" if read is mathml_lines else "typst"])


SYMBOLS = """r as l/h = 0.3
s as l_0/h_0 = 0.4
u as a+b = 2
t as "tg α" = 0.5
lam as λ̄ = 8
f as f'_c = 25
o = 0"""
WITH_SYMBOLS = {
    "y_1 = 1 - r^2": "y_{1}=1−(l/h)^{2}=1−0,3^{2}=0,91",
    "y_2 = s^2": "y_{2}=(l_{0}/h_{0})^{2}=0,4^{2}=0,16",
    "y_3 = 3 * u - u": "y_{3}=3⋅(a+b)−(a+b)=3⋅2−2=4",
    "y_4 = 2^(3 / r)": "y_{4}=2^{3/(l/h)}=2^{3/0,3}=1024",
    "y_5 = t^2": "y_{5}=tg(α)^{2}=0,5^{2}=0,25",
    "y_6 = cbrt(lam)": "y_{6}=3√{λ̄}=3√{8}=2",
    "y_7 = f^2": "y_{7}=(f_{c}^{′})^{2}=25^{2}=625",
    "y_8 = hypot(r, s)": "y_{8}=√{(l/h)^{2}+(l_{0}/h_{0})^{2}}=√{0,3^{2}+0,4^{2}}=0,5",
    "y_9 = 6 [1/m] * lam": "y_{9}=6 м⁻¹⋅λ̄=6 м⁻¹⋅8=48 м⁻¹",
    "y_10 = o + lam + o - r": "y_{10}=λ̄−l/h=8−0,3=7,7",
    "y_11 = o - lam": "y_{11}=o−λ̄=0−8=−8",
}


@pytest.mark.parametrize("read", [mathml_lines, typst_lines])
def test_an_authors_symbol_keeps_its_meaning(evaluate, read):
    lines = lines_of(evaluate, method_text(*WITH_SYMBOLS, inputs=SYMBOLS, language="ru"), read)
    assert [spelt(line.marks) for line in lines] == list(WITH_SYMBOLS.values())


# Here x is 1/3, 2/3 and 1.
OVER_ROWS = {
    "a = sum(x over row)": "a=∑_{i}x_{i}=0.3333+0.6667+1=2",
    "b = sum(k * x over row when x > 0.5)": "b=∑_{i, x_{i}>0.5}(k⋅x_{i})=3⋅0.6667+3⋅1=5.000",
    "c = sum(x over row)^2": "c=(∑_{i}x_{i})^{2}=(0.3333+0.6667+1)^{2}=4",
    "d = count(row when x > 0.5)": "d=number of rows{x_{i}>0.5}=2",
    "e = mean(x over row)": "e=mean{x_{i}}={0.3333+0.6667+1|3}=0.6667",
    "g = cumsum(x over row)": "g=∑_{j≤i}x_{j}",
    "h = x - previous(x, 0 over row)": "h=x_{i}−x_{i−1}",
    "p = next(x over row)": "p=x_{i+1}",
}


@pytest.mark.parametrize("read", [mathml_lines, typst_lines])
def test_a_sum_has_its_index_and_its_filter(evaluate, read):
    text = (
        method_text("x = row / 3", *OVER_ROWS, inputs="k = 3") + "```{axis}\nrow in 1 .. 3\n```\n"
    )
    printed = [spelt(line.marks) for line in lines_of(evaluate, text, read)]
    for line in OVER_ROWS.values():
        assert any(one.startswith(line) for one in printed), (line, printed)


def test_an_integral_with_no_closed_form_is_said_once(evaluate):
    text = method_text("y = integrate(exp(sin(s)), s, 0, b)", inputs="b = 1")
    (line,) = lines_of(evaluate, text, typst_lines)
    assert spelt(line.marks) == "y=∫_{0}^{b}(exp(sin s)) ds=1.632"


def test_two_axes_have_two_indices(evaluate):
    lines = "x = row * i", "s as s_i = sum(x over row)", "y = sum(s over i)"
    text = method_text(*lines) + "```{axis}\nrow in 1 .. 2\ni in 1 .. 2\n```\n"
    printed = " ".join(spelt(line.marks) for line in lines_of(evaluate, text, typst_lines))
    assert "s_{i}=∑_{j}x_{j}" in printed
    assert "y=∑_{i}s_{i}=3+6=9" in printed


def test_plain_text_brackets_a_divisor_whose_unit_has_a_slash(run, write):
    method = write("m.md", method_text("r = a / b", inputs="a [kN/m] = 6\nb [kN/m] = 2"))
    assert "6 kN/m / (2 kN/m) = 3" in run("trace", method, "r").out

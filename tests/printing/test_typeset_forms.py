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
    "y_6 = sum(a * i over i)": "y_{6}=∑(a⋅i)=2⋅1+2⋅2=6",
    "y_7 = N^2": "y_{7}=(N^{н})^{2}=5^{2}=25",
    "y_8 = (a^2)^b": "y_{8}=(a^{2})^{b}=(2^{2})^{3}=64",
    "y_9 = sqrt(a)^b": "y_{9}=(√{a})^{b}=(√{2})^{3}=2,828",
    "y_10 = (a / b)^2": "y_{10}=({a|b})^{2}=({2|3})^{2}=0,4444",
    "y_11 = 20 [MPa*m^0.5] * a": "y_{11}=20 МПа·м^{0,5}⋅a=20 МПа·м^{0,5}⋅2=40 МПа·м^{0,5}",
    "y_12 = (a > b or b > 2) and a > 4": "y_{12}=(a>b  или b>2)  и a>4=(2>3  или 3>2)  и 2>4=нет",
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
        ("a * 3 > 1", "0.33334⋅3=1.00002>1"),
        ("a * 3 <= 1", "0.33334⋅3=1.00002>1"),
        ("1 / a < 3", "{1|0.33334}=2.9999<3"),
    ],
)
def test_a_close_comparison_gets_the_digits_that_decide_it(evaluate, check, line):
    lines = typst_lines(
        typeset(evaluate(method_text("a = 1.00002 / 3", checks=f"c: {check}")))["typst"]
    )
    assert spelt(lines[-1].marks).startswith(line)
    assert_true_note(lines)

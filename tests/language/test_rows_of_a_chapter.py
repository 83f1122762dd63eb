"""A method may supply the rows of a chapter that it uses, and may have many axes."""

import pytest
from support import amount, close, method_text

import calc

CHAPTER = """
```{rows} layer
t [mm] in 0 <..
k = 1
```

```{calc}
total [mm] = sum(k * t over layer)
```
"""


def using(thickness):
    return method_text() + (
        "```{axis}\nlayer in 1 .. 3\n```\n\n" + f"```{{use}} layers.md\nt = {thickness}\n```\n"
    )


def test_a_chapter_runs_along_the_methods_own_axis(write, evaluate):
    write("layers.md", CHAPTER)
    assert amount(evaluate(using("layer * 10 [mm]")), "total", "mm") == close(60)
    assert amount(evaluate(using("layer * 10 [mm]"), k=2), "total", "mm") == close(120)


def test_a_calculated_column_keeps_its_range(write, evaluate):
    write("layers.md", CHAPTER)
    with pytest.raises(calc.CalcError, match="t = 0 mm"):
        evaluate(using("(layer - 1) * 10 [mm]"))


def with_axes(formula):
    axes = "".join(f"{name} in 1 .. 400\n" for name in "ijk")
    return method_text(formula) + f"```{{axis}}\n{axes}```\n"


def test_axes_that_never_meet_in_one_value_are_no_burden(evaluate):
    text = with_axes("s = sum(i over i)\nt = sum(j over j)\nu = sum(k over k)\nx = s + t + u")
    assert amount(evaluate(text), "x") == 3 * 400 * 401 / 2


def test_axes_that_meet_are_held_to_the_limit(evaluate):
    with pytest.raises(calc.CalcError, match="20,000,000"):
        evaluate(with_axes("x = i + j + k"))

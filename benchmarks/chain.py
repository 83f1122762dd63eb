"""The chain x_k = (x_{k-1}*a + b/2)/sqrt(c), written for each tool. Each prints its last x, in metres."""

import math

A, B, C, X0 = 1.01, 0.3, 1.1, 2.0


def expected(count):
    x = X0
    for _ in range(count):
        x = (x * A + B / 2) / math.sqrt(C)
    return x


def formulas(count):
    return [f"x_{k} = (x_{k - 1}*a + b/2)/sqrt(c)" for k in range(1, count + 1)]


def calcnote_method(count):
    inputs = f"a = {A}  # Factor\nb [m] = {B}  # Step\nc = {C}  # Divisor\nx_0 [m] = {X0}  # Start"
    lines = "\n".join(f"{line}  # Step {k}" for k, line in enumerate(formulas(count), start=1))
    return f"---\nlanguage: en\n---\n\n# Chain\n\n```{{input}}\n{inputs}\n```\n\n```{{calc}}\n{lines}\n```\n"


def efficalc_script(count):
    return f"""
from efficalc import Calculation, Input, sqrt
from efficalc.report_builder import ReportBuilder

last = []

def chain():
    a, b = Input("a", {A}, description="Factor"), Input("b", {B}, "m", "Step")
    c, x = Input("c", {C}, description="Divisor"), Input("x_0", {X0}, "m", "Start")
    for k in range(1, {count} + 1):
        x = Calculation(f"x_{{{{{{k}}}}}}", (x * a + b / 2) / sqrt(c), "m", f"Step {{k}}")
    last.append(x)

open("out.html", "w", encoding="utf-8").write(ReportBuilder(chain).get_html_as_str())
print(last[0].result())
"""


def handcalcs_script(count):
    """It has no units of its own, and writes LaTeX for a browser to typeset."""
    body = "\n    ".join(formulas(count))
    return f"""
from math import sqrt
from handcalcs.decorator import handcalc

@handcalc()
def chain(a, b, c, x_0):
    {body}
    return x_{count}

latex, x = chain({A}, {B}, {C}, {X0})
open("out.html", "w", encoding="utf-8").write(f"<html><body>$${{latex}}$$</body></html>")
print(x)
"""

import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from support import amount, close, data_rows, method_text
from sympy.physics.continuum_mechanics.beam import Beam

import calc

RESULTS = ("M_max", "M_sup", "M_span", "Q_max", "R_max", "f_max", "f_span", "x_M")


def beam_method(parts, results, inputs=""):
    formulas = "\n".join(f"r{index} = b.{result}" for index, result in enumerate(results))
    return (
        f"```{{input}}\n{inputs}\n```\n```{{beam}} b\n{parts}\n```\n```{{calc}}\n{formulas}\n```\n"
    )


def in_si(result, count, **case):
    return [result.value(f"r{index}", **case).to_base_units().magnitude for index in range(count)]


@pytest.mark.parametrize("row", data_rows("beam_coefficients.csv"), ids=lambda row: row["spans"])
def test_textbook_coefficients(evaluate, row):
    parts = "length(n * 1 [m])\nstiffness(1 [N*m^2])\npin(k * 1 [m]) for k in 0 .. n\nload(1 [N/m])"
    columns = {
        "M_sup": "k_M_support",
        "M_span": "k_M_span",
        "R(1)": "k_R_end",
        "R_max": "k_R_max",
        "Q_max": "k_Q_max",
        "f_max": "k_f_max",
    }
    result = evaluate(beam_method(parts, columns, "n = all in 1, 2, 3, 4, 5"))
    for value, column in zip(
        in_si(result, len(columns), n=row["spans"]), columns.values(), strict=True
    ):
        assert f"{value:.{len(row[column]) - 2}f}" == row[column]


def test_fifty_spans_keep_their_precision(evaluate):
    parts = "length(50 [m])\nstiffness(1 [N*m^2])\npin(k * 1 [m]) for k in 0 .. 50\nload(1 [N/m])"
    moment, deflection = in_si(evaluate(beam_method(parts, ["M(25 [m])", "f(25.5 [m])"])), 2)
    assert (moment, deflection) == (close(-1 / 12, 1e-6), close(1 / 384, 1e-6))


def random_beam(rng):
    length = rng.randint(8, 20)
    pins = sorted(rng.sample(range(1, length), rng.randint(1, 4)))
    ends = [(rng.choice(["pin", "clamp", None]), x) for x in (0, length)]
    supports = sorted(
        [*(("pin", x) for x in pins), *(end for end in ends if end[0])], key=lambda s: s[1]
    )
    if len(supports) < 2:
        supports.insert(0, ("pin", 0))
    loads = [("load", rng.randint(1, 9), *sorted(rng.sample(range(length + 1), 2)))]
    loads += [
        (rng.choice(["force", "couple"]), rng.randint(-9, 9), rng.randrange(1, length), None)
        for _ in range(3)
    ]
    return length, supports, loads


def by_sympy(length, supports, loads):
    """SymPy's loads and deflections are positive upwards when its reactions are."""
    beam = Beam(length, 1, 1)
    unknowns = [
        sympy.flatten([beam.apply_support(x, "fixed" if kind == "clamp" else "pin")])
        for kind, x in supports
    ]
    for kind, size, start, end in loads:
        beam.apply_load(
            size if kind == "couple" else -size,
            start,
            {"load": 0, "force": -1, "couple": -2}[kind],
            end,
        )
    beam.solve_for_reaction_loads(*sympy.flatten(unknowns))
    curves = (-beam.bending_moment(), -beam.shear_force(), -beam.deflection())
    return [float(beam.reaction_loads[u[0]]) for u in unknowns], [
        piecewise(c, beam.variable) for c in curves
    ]


def piecewise(curve, x):
    def singularity(at, start, power):
        return np.where(at > start, (at - start) ** max(power, 0), 0) * (power >= 0)

    return sympy.lambdify(x, curve, [{"SingularityFunction": singularity}, "numpy"])


@pytest.mark.parametrize("seed", range(12))
def test_random_beams_against_sympy(evaluate, seed):
    length, supports, loads = random_beam(random.Random(seed))
    units = {"load": "N/m", "force": "N", "couple": "N*m"}
    parts = [
        f"length({length} [m])",
        "stiffness(1 [N*m^2])",
        *(f"{kind}({x} [m])" for kind, x in supports),
    ]
    parts += [
        f"{kind}({size} [{units[kind]}], {a} [m]{f', {b} [m]' if b else ''})"
        for kind, size, a, b in loads
    ]
    places = [float(Fraction(length * k, 7) + Fraction(1, 100)) for k in range(7)]
    asked = [f"R({n + 1})" for n in range(len(supports))] + [
        f"{q}({x} [m])" for q in "MQf" for x in places
    ]
    asked += ["M_max", "Q_max", "f_max"]
    ours = in_si(evaluate(beam_method("\n".join(parts), asked)), len(asked))

    reactions, curves = by_sympy(length, supports, loads)
    dense = np.concatenate([k + np.linspace(1e-10, 1 - 1e-10, 4001) for k in range(length)])
    theirs = [
        *reactions,
        *(v for curve in curves for v in curve(np.array(places))),
        *(np.abs(c(dense)).max() for c in curves),
    ]
    assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-8)


def test_point_loads_over_an_axis_and_the_place_of_the_extreme(evaluate):
    method = "```{axis}\np in 1 .. 2\n```\n" + beam_method(
        "length(3 [m])\npin(0)\npin(3 [m])\nforce(p * 3 [N], p * 1 [m]) over p",
        ["M_max", "x_M", "R(1)"],
    )
    assert in_si(evaluate(method), 3) == pytest.approx([5, 2, 4])


def test_a_project_of_many_beams_equals_each_alone(write):
    parts = "length(n * l + 2 * a)\nstiffness(9 [kN*m^2])\npin(a + k * l) for k in 0 .. n\nload(1 [kN/m])\ncouple(0.1 [kN*m], a) when n > 1"
    project = calc.load(write("m.md", beam_method(parts, RESULTS, "n = 1\nl [m] = 1\na [m] = 0")))
    together = project.evaluate(n=[1, 2, 4], a=["0 m", "0.3 m"])
    for n in (1, 2, 4):
        for a in ("0 m", "0.3 m"):
            alone = in_si(project.evaluate(n=n, a=a), len(RESULTS))
            assert in_si(together, len(RESULTS), n=n, a=a) == pytest.approx(alone, abs=1e-9)
    assert amount(together, "r0", "kN*m", n=1, a="0 m") == close(0.125)


def beam_of(*parts):
    return "```{beam} b\n" + "\n".join(parts) + "\n```\n"


@pytest.mark.parametrize("length", [3, 6, 7, 9, 11])
def test_a_reaction_is_exact_where_a_support_is_at_no_round_share_of_the_length(evaluate, length):
    parts = f"length({length} [m])", "pin(0)", "pin(1 [m])", f"force(10 [kN], {length} [m])"
    checks = f"most: b.R(2) <= {length}0 [kN]\nleast: b.R(2) >= {length}0 [kN]"
    result = evaluate(method_text("n = ceil(b.R(2) / 10 [kN])", checks=checks) + beam_of(*parts))
    assert (result.verdict, amount(result, "n")) == ("pass", length)


@pytest.mark.parametrize(("right", "moment"), [(10, 10), (6, 8), (0, 5)])
def test_a_span_with_no_peak_has_the_moment_at_its_middle(evaluate, right, moment):
    loads = "force(10 [kN], 0)", f"force({right} [kN], 6 [m])"
    beam = beam_of("length(6 [m])", "pin(1 [m])", "pin(5 [m])", *loads)
    assert amount(evaluate(method_text("M = b.M_span") + beam), "M", "kN*m") == close(moment)

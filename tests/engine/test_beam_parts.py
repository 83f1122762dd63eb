"""Linear loads, hinges, springs and rotations, against closed forms and the stiffness method."""

import random
from itertools import pairwise

import numpy as np
import pytest
from support import PROJECTS, amount, close, html_table, method_text, typeset, visible

import calc

EJ = 50.0
UNITS = {
    "load": ("N/m", "N/m", "m", "m"),
    "force": ("N", "m"),
    "couple": ("N*m", "m"),
    "spring": ("m", "N/m"),
    "stiffness": ("N*m^2",),
}


def beam_text(parts, results=()):
    """A method from parts such as ("force", 3, 1.5), in newtons and metres."""
    lines = (
        f"{kind}({', '.join(f'{n} [{u}]' for n, u in zip(args, UNITS.get(kind, 'm'), strict=True))})"
        for kind, *args in parts
    )
    formulas = (f"r{index} = b.{result}" for index, result in enumerate(results))
    return method_text(*formulas) + "```{beam} b\n" + "\n".join(lines) + "\n```\n"


def solve(evaluate, length, parts, results):
    result = evaluate(beam_text([("length", length), ("stiffness", EJ), *parts], results))
    return [result[f"r{index}"].to_base_units().magnitude for index in range(len(results))]


CLOSED_FORMS = {
    "a triangle on two pins": (
        [("pin", 0), ("pin", 6), ("load", 0, 4, 0, 6)],
        {
            "R(1)": 4 * 6 / 6,
            "M_sag": 4 * 6**2 / (9 * 3**0.5),
            "x_sag": 6 / 3**0.5,
            "M_hog": 0,
            "x_hog": 0,
            "phi(0)": 7 * 4 * 6**3 / (360 * EJ),
            "phi(6 [m])": -4 * 6**3 / (45 * EJ),
            "x_f": 6 * (1 - (8 / 15) ** 0.5) ** 0.5,
        },
    ),
    "a triangle on a cantilever": (
        [("clamp", 0), ("load", 4, 0, 0, 6)],
        {"M_hog": 4 * 6**2 / 6, "M_sag": 0, "f_max": 4 * 6**4 / (30 * EJ)},
    ),
    "a load that changes sign has its greatest shear where it is zero": (
        [("clamp", 0), ("load", -4, 4, 0, 6)],
        {"Q_max": 4 * 3 / 2, "x_Q": 3, "R(1)": 0},
    ),
    "a hinge between two clamps": (
        [("clamp", 0), ("hinge", 3), ("clamp", 6), ("force", 2, 3)],
        {"M_hog": 3, "phi_left(3 [m])": 3**2 / (2 * EJ), "phi(3 [m])": -(3**2) / (2 * EJ)},
    ),
    "a hinge is no peak of its span": (
        [("clamp", 0), ("hinge", 1), ("pin", 4), ("force", 3, 6)],
        {"M_span": 2, "M_sag": 2, "M_hog": 6},
    ),
    "a spring as stiff as the cantilever takes half": (
        [("clamp", 0), ("spring", 6, 3 * EJ / 6**3), ("force", 2, 6)],
        {"R(2)": 1, "f(6 [m])": 6**3 / (3 * EJ)},
    ),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(evaluate, name):
    parts, expected = CLOSED_FORMS[name]
    found = dict(zip(expected, solve(evaluate, 6, parts, expected), strict=True))
    assert found == pytest.approx(expected, rel=1e-10, abs=0)


def by_stiffness(nodes, parts):
    """Reactions, then each element's end deflections, rotations and moments; None for a mechanism."""
    node = {x: index for index, x in enumerate(nodes)}
    hinges = [args[0] for kind, *args in parts if kind == "hinge"]
    size = 2 * len(nodes) + len(hinges)
    matrix, forces, elements = np.zeros((size, size)), np.zeros(size), []
    for index, (a, b) in enumerate(pairwise(nodes)):
        h, turn = b - a, 2 * len(nodes) + hinges.index(a) if a in hinges else 2 * index + 1
        freedoms, arms = [2 * index, turn, 2 * index + 2, 2 * index + 3], np.array([1, h, 1, h])
        shape = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
        own, q = EJ / h**3 * np.outer(arms, arms) * shape, np.zeros(2)
        for _, first, last, start, end in (part for part in parts if part[0] == "load"):
            q += np.interp([a, b], [start, end], [first, last]) * (start <= a < end)
        nodal = h / 60 * arms * (np.array([[21, 9], [3, 2], [9, 21], [-2, -3]]) @ q)
        matrix[np.ix_(freedoms, freedoms)] += own
        forces[freedoms] += nodal
        elements.append((freedoms, own, nodal))
    held, springs, supports = [], np.zeros(size), []
    for kind, *args in parts:
        if kind in ("force", "couple"):
            forces[2 * node[args[1]] + (kind == "couple")] += args[0]
        elif kind in ("pin", "clamp", "spring"):
            supports.append(down := 2 * node[args[0]])
            held += {"pin": [down], "clamp": [down, down + 1], "spring": []}[kind]
            springs[down] = args[1] if kind == "spring" else 0
    free = np.setdiff1d(range(size), held)
    reduced, moves = (matrix + np.diag(springs))[np.ix_(free, free)], np.zeros(size)
    if np.linalg.cond(reduced) > 1e13:
        return None
    moves[free] = np.linalg.solve(reduced, forces[free])
    ends = np.array([own @ moves[freedoms] - nodal for freedoms, own, nodal in elements])
    shifts = np.array([moves[freedoms] for freedoms, *_ in elements])
    return (forces - matrix @ moves)[sorted(supports)], shifts, ends[:, [1, 3]] * [1, -1]


def random_parts(rng, length):
    supports = {
        x: rng.choice(["pin", "pin", "spring", "clamp"])
        for x in rng.choices(range(length + 1), k=4)
    }
    hinges = [
        x for x in rng.sample(range(1, length), rng.randint(0, 3)) if supports.get(x) != "clamp"
    ]
    parts = [(k, x, rng.randint(1, 90)) if k == "spring" else (k, x) for x, k in supports.items()]
    for _ in range(2):
        places = sorted(rng.sample(range(length + 1), 2))
        parts.append(("load", rng.randint(-9, 9), rng.randint(-9, 9), *places))
    parts.append(("force", rng.randint(-9, 9), rng.randint(0, length)))
    parts.append(("couple", rng.randint(-9, 9), rng.choice(sorted({*range(length)} - {*hinges}))))
    return parts + [("hinge", x) for x in hinges]


@pytest.mark.parametrize("seed", range(60))
def test_random_beams_against_the_stiffness_method(evaluate, seed):
    rng, length, cuts = random.Random(seed), 8, 16
    parts = random_parts(rng, length)
    if (coarse := by_stiffness(list(range(length + 1)), parts)) is None:
        with pytest.raises(calc.CalcError, match="mechanism"):
            solve(evaluate, length, parts, ["M_max"])
        return
    reactions, shifts, moments = coarse
    expected = {f"R({n})": force for n, force in enumerate(reactions, start=1)}
    for x in rng.sample(range(length), 3):
        expected |= {f"f({x} [m])": shifts[x, 0], f"phi({x} [m])": shifts[x, 1]}
        expected |= {f"phi_left({x + 1} [m])": shifts[x, 3], f"M({x} [m])": moments[x, 0]}
    *found, sag, hog, deflection = solve(
        evaluate, length, parts, [*expected, "M_sag", "M_hog", "f_max"]
    )
    assert found == pytest.approx(list(expected.values()), rel=1e-8, abs=1e-8)

    _, shifts, moments = by_stiffness([k / cuts for k in range(length * cuts + 1)], parts)
    between_nodes = 18 / cuts**2 / 8  # the most that a moment can rise there
    assert -1e-3 < sag - max(moments.max(), 0) < between_nodes
    assert -1e-3 < hog - max(-moments.min(), 0) < between_nodes
    assert deflection == pytest.approx(np.abs(shifts[:, ::2]).max(), rel=5e-3)


def test_twenty_spans_under_seventy_forces_keep_their_precision(evaluate):
    pins = [("pin", 2 + 7 * k) for k in range(21)]
    parts = pins + [("force", 1 + k % 3, 3 + 2 * k) for k in range(70)]
    reactions, shifts, moments = by_stiffness(list(range(145)), parts)
    expected = {
        "R(1)": reactions[0],
        "R(21)": reactions[-1],
        "R_max": reactions.max(),
        "M_sag": moments.max(),
        "M_hog": -moments.min(),
        "f(0)": shifts[0, 0],
        "f(144 [m])": shifts[-1, 2],
    }
    assert solve(evaluate, 144, parts, expected) == pytest.approx([*expected.values()], rel=1e-8)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([("pin", 0), ("pin", 6), ("hinge", 3)], "can turn about its hinges"),
        ([("pin", 0), ("pin", 1), ("pin", 2), ("hinge", 3)], "can turn about its hinges"),
        ([("clamp", 0), ("pin", 3), ("hinge", 3)], "can turn about its hinges"),
        ([("spring", 0, 5)], "is a mechanism"),
        ([("clamp", 0), ("hinge", 6)], "at an end of the beam"),
        ([("clamp", 0), ("hinge", 7)], "outside the beam"),
        ([("clamp", 0), ("clamp", 6), ("hinge", 3), ("hinge", 3)], "two hinges"),
        ([("clamp", 3), ("hinge", 3)], "which side"),
        ([("clamp", 0), ("pin", 6), ("hinge", 3), ("couple", 1, 3)], "which side"),
        ([("clamp", 0), ("spring", 6, 0)], "spring's stiffness"),
        ([("clamp", 0), ("spring", 0, 5)], "two supports"),
        ([("clamp", 0), ("load", 1, 2, 4, 3)], "ends before it starts"),
    ],
)
def test_an_ill_placed_part_is_refused(evaluate, parts, message):
    with pytest.raises(calc.CalcError, match=message):
        solve(evaluate, 6, parts, ["M_max"])


@pytest.mark.parametrize(("part", "result"), [(("spring", 6, 5), "M_max"), (("pin", 6), "phi(0)")])
def test_springs_and_rotations_need_the_stiffness(evaluate, part, result):
    with pytest.raises(calc.CalcError, match="needs stiffness"):
        evaluate(beam_text([("length", 6), ("clamp", 0), part], [result]))


def test_cases_may_differ_in_their_hinges_and_springs(evaluate):
    beam = """```{beam} b
length(6 [m])
stiffness(72 [kN*m^2])
clamp(0)
hinge(2 [m]) when n == 1
pin(6 [m]) when n < 3
spring(6 [m], 1 [kN/m]) when n == 3
load(8 [kN/m], 8 [kN/m], 0, 6 [m])
```"""
    result = evaluate(method_text("R = b.R(2)", inputs="n = all in 1, 2, 3") + beam)
    assert amount(result, "R", "kN") == pytest.approx([16, 18, 9])


def test_a_rotation_is_shown_in_radians(evaluate):
    parts = [("length", 6), ("stiffness", EJ), ("clamp", 0), ("couple", 1, 6)]
    assert str(evaluate(beam_text(parts, ["phi(6 [m])"]))["r0"]) == "0.12 radian"


def test_the_purlin_under_a_drift():
    project = calc.load(PROJECTS / "purlin-drift.toml")
    clamped, pinned = project.evaluate(), project.evaluate(clamped=False)
    expected = {"R_A": 33.108, "R_B": 11.532, "M_A": -72.2672, "M_span": 34.6714, "x_span": 7.1818}
    assert {name: clamped[name].magnitude for name in expected} == pytest.approx(expected, rel=1e-5)
    assert amount(pinned, "R_A", "kN") == close(27.28)
    assert amount(pinned, "M_span", "kN*m") == close(70.0262)


def test_the_note_sums_a_linear_load_as_two_triangles():
    page = typeset(calc.load(PROJECTS / "purlin-drift.toml").evaluate())["html"]
    text = "".join(visible(page.encode()).split()).replace("⋅", "·")
    assert "0.5·6kN/m·12.4m+0.5·1.2kN/m·12.4m=44.64kN" in text
    assert [row[2] for row in html_table(page, "Reactions")] == ["33.11", "11.53"]

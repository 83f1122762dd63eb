"""Holds the tables of `facade` and of its shared chapters to physics and to the norms."""

from itertools import pairwise
from math import erf, exp, lgamma, log, sqrt

import numpy as np
import pytest
from methods.facade_projects import walls_of
from methods.facade_reference import G, envelope, outline, row, table
from support import close


def each_row(name):
    return pytest.mark.parametrize(
        "r", table(name), ids=lambda r: str(next(iter(vars(r).values())))
    )


@each_row("materials")
def test_a_materials_strengths_follow_from_its_yield(r):
    is_steel = r.metal == "steel"
    constants = (206e9, 1.2e-5, 7850) if is_steel else (70e9, 2.3e-5, 2700)
    assert (r.E, r.alpha_t, r.rho) == pytest.approx(constants)
    if is_steel:  # СП 260, tables 6.1 and 6.2, which round to 5 MPa
        assert r.R_y == pytest.approx(r.R_yn / (1.025 if r.R_yn < 350e6 else 1.05), abs=5e6)
        assert r.R_s == pytest.approx(0.58 * r.R_y, abs=2.5e6)
        assert 1.1 * r.R_yn < r.R_b < 1.35 * r.R_yn
    else:  # СП 128, 6.1
        assert 0.75 * r.R_yn < r.R_y <= r.R_yn / 1.1
        assert r.R_s == pytest.approx(0.6 * r.R_y, abs=3e6)
        assert 1.25 * r.R_y < r.R_b < 1.6 * r.R_y


OUTLINES = {  # mid-lines in millimetres, and their edges
    "example-T": (
        [((0, 0), (39.25, 0)), ((0, 0), (-39.25, 0)), *[((0, 0), (0, -49.25))] * 2],
        "free free free free",
    ),
    "example-hat": (
        [
            ((-30, 0), (30, 0)),
            *(((x, 0), (x, -20)) for x in (-30, 30)),
            *(((x, -20), (x * 5 / 3, -20)) for x in (-30, 30)),
        ],
        "held held held free free",
    ),
    "example-angle": ([((0, 0), (49, 0)), ((0, 0), (0, -49))], "free free"),
}


@each_row("profiles")
def test_a_profile_has_the_properties_of_its_outline(r):
    points, edges = OUTLINES[r.profile]
    found = outline(walls_of(*points, t=r.t * 1e3, edges=edges), r.material)
    for name in ("A", "A_web", "J", "W", "J_ef", "W_face", "W_back"):
        assert getattr(r, name) == close(getattr(found, name), 0.02), name
    assert 1 < r.g_guide / (r.A * 7850 * G) < 1.05  # with its zinc


def test_the_equal_angle_bends_alike_both_ways():
    angle = row("profiles", "example-angle")
    assert (angle.J_y, angle.W_y, angle.J_xy) == (angle.J, angle.W_back, close(0.6 * angle.J))


@each_row("brackets")
def test_a_bracket_is_a_plate_with_ribs_at_most(r):
    width = r.b_heel if r.flat else r.h_heel
    plate = width * r.t_bracket * (2 if r.e_4 == 0 else 1)  # an anchor on the axis: two cheeks
    assert plate * 0.999 <= r.A_bracket <= 1.35 * plate
    assert 0.999 <= r.W_strong / (plate * width / 6) <= 1.35
    assert plate * r.t_bracket / 6.001 <= r.W_weak < r.W_strong
    assert r.t_bracket / 2.001 <= r.J_weak / r.W_weak < 0.01
    assert r.e_3 + (r.s_anchor or 0) * (r.n_top == 2) < r.h_heel
    assert r.e_2 >= max(r.t_bracket, r.e_4 - r.d_washer / 2 - 1e-9)


@each_row("extenders")
def test_an_extender_is_a_plate_with_ribs_at_most(r):
    assert 0.06 < 6 * r.W_strong / r.A_ext < 0.1  # the height of a plain plate
    assert r.A_ext * r.t_ext / 6.001 <= r.W_weak < r.W_strong
    assert r.t_ext / 2.001 <= r.J_weak / r.W_weak < 0.01
    assert r.nested or r.z_joint < 0.09


def test_the_steel_anchor_is_as_strong_as_its_shank():
    anchor, area = row("anchors", "example-M10"), 58e-6  # of an M10 thread
    strength = anchor.N_ns / area
    assert 400e6 < strength < 800e6
    assert 0.5 * anchor.N_ns <= anchor.V_ns <= 0.75 * anchor.N_ns
    assert anchor.M_ns == close(1.2 * 62e-9 * strength, 0.45)
    assert anchor.N_np < 7.9 * sqrt(18.5) * 60**1.5  # the cone's own strength
    assert all(r.s_min >= r.h_ef for r in table("anchors"))


@each_row("continuity")
def test_the_continuity_factor_is_a_beams_greatest_reaction(r):
    spans = int(r.spans_clad)
    reaction = envelope(spans, 0, spans, None, False)[2]
    assert r.k_cont == close(reaction * (2 if spans == 1 else 1), 5e-4)  # two panels meet


def test_the_load_factors_are_those_of_the_norms():
    assert [r.gamma_n for r in table("responsibility")] == [1, 1, 1.1]
    factors = {r.cladding: (r.gamma_clad, r.k_fix) for r in table("claddings")}
    assert factors.pop("porcelain") == factors.pop("stone") == (1.1, 1)
    assert factors.pop("metal") == (1.05, 1.25)
    assert set(factors.values()) == {(1.2, 1.25)}


@each_row("power_law")
def test_the_power_law_gives_the_norms_tables(r):
    for level in table("wind_height"):
        if level.terrain == r.terrain and 10 <= level.z_e <= 100:
            assert r.k_10 * (level.z_e / 10) ** (2 * r.alpha) == close(level.k_z, 0.035)
            assert r.zeta_10 * (level.z_e / 10) ** -r.alpha == close(level.zeta, 0.01)


def test_a_concretes_prism_strength_follows_its_class():
    for r in table("concretes"):
        assert 0.70 < r.R_bn / 1e6 / int(r.concrete[1:]) <= 0.75
    assert all(a.R_bn < b.R_bn for a, b in pairwise(table("concretes")))


@each_row("tolerance")
def test_the_tolerance_factor_covers_95_in_100_with_a_confidence_of_90(r):
    n, step = r.n_test, 0.005
    free = n - 1

    def share(s):
        """The density of S/σ, times the chance that the mean is low enough at that S."""
        density = log(2) + free / 2 * log(free / 2) - lgamma(free / 2) + (free - 1) * log(s)
        return (
            exp(density - free * s**2 / 2) * (1 + erf(sqrt(n / 2) * (r.t_test * s - 1.64485))) / 2
        )

    assert step * sum(map(share, np.arange(step, 4, step))) == pytest.approx(0.9, abs=3e-4)

import math
from functools import cache

import numpy as np
import pytest
from support import PROJECTS, amount, case_of, close, data_rows, statuses

import calc
from calc.language.model import Check

SOURCE, TOWER = "telescopic-steel-panels", "telescopic-tower"
SIDES = {"front": "Фронтальная сторона", "end": "Торцевая сторона"}
WORKED = {"case": SIDES["front"], "height_zone": 1, "zone": "corner"}
CONCRETE = ("anchor", "concrete", "h_base", "c_edge")
ANCHOR_CHECKS = ("anchor_tension", "anchor_shear", "anchor_combined")
OWN_ANCHOR = {
    "anchor": "own",
    "h_hole": "90 mm",
    "h_ef": "70 mm",
    "f_uk": "500 MPa",
    "f_yk": "300 MPa",
    "A_cone": "60 mm^2",
    "A_thread": "20 mm^2",
    "N0_Rd_p": "12 kN",
    "N0_Rd_c": "14 kN",
    "V0_Rd_c": "4 kN",
    "V_Rd_s": "3 kN",
    "c_min": "60 mm",
}


@cache
def project(name):
    return calc.load(PROJECTS / f"{name}.toml")


@cache
def example(name=SOURCE, **inputs):
    return project(name).evaluate(**inputs)


def without(tmp_path, *keys, extra=""):
    lines = (PROJECTS / f"{SOURCE}.toml").read_text(encoding="utf-8").splitlines()
    kept = [line for line in lines if line.partition(" = ")[0] not in keys]
    path = tmp_path / "p.toml"
    path.write_text("\n".join([*kept, extra]), encoding="utf-8")
    return calc.load(path)


def utilisation(result, name):
    return result.checks.query("name == @name").utilisation.max()


@pytest.mark.parametrize(
    "row", data_rows("telescopic-frame/figures.csv"), ids=lambda r: f"{r['name']}-{r['case']}"
)
def test_the_sources_figures_recomputed(row):
    name, unit, expected = row["name"], row["unit"], float(row["recomputed"])
    case = case_of(row["case"])
    if "side" in case:
        case["case"] = SIDES[case.pop("side")]
    if case.get("wind") == "suction":  # our wind loads are magnitudes
        expected = -expected
    if name == "g_clad":  # ours is a weight, the source's a mass
        unit, expected = "Pa", expected * 9.81
    assert amount(example(), name, unit, **case) == close(expected)


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("k_Q", "", 0.595),
        ("k_R", "", 1.19),
        ("k_f", "", 0.004716),
        ("k_f_tip", "", 0),
        ("lap", "mm", 35),
        ("N_bearing", "kN", 2.2337),
        ("N_bearing_splice", "kN", 2.2337),
        ("N_Rd_s", "kN", 22.027),
    ],
)
def test_values_that_the_source_does_not_print(name, unit, expected):
    assert amount(example(), name, unit, **WORKED) == close(expected, rel=1e-4)


def test_the_source_passes_all_but_its_open_checks():
    result = example()
    assert result.verdict == "incomplete"
    assert len(statuses(result)) == 20
    others = {name: status for name, status in statuses(result).items() if status != "pass"}
    assert others == {"masonry_tension": "open", "masonry_shear": "open"}
    leaders = {"splice_shear": 0.66, "splice_bearing": 0.64, "anchor_tension": 0.45}
    for name, expected in (leaders | {"anchor_combined": 0.31, "lap_length": 1}).items():
        assert utilisation(result, name) == pytest.approx(expected, abs=0.005)


def three_moments(spans, r):
    """The coefficients of equal spans with overhangs r, independently of the engine's solver."""
    matrix, right = np.eye(spans + 1), np.full(spans + 1, r**2 / 2)
    for j in range(1, spans):
        matrix[j, j - 1 : j + 2], right[j] = (1, 4, 1), 0.5
    m = np.linalg.solve(matrix, right)
    left = 0.5 + m[:-1] - m[1:]
    x = np.linspace(0, 1, 2001)[:, None]
    y = (x - 2 * x**3 + x**4) / 24 - m[:-1] * (2 * x - 3 * x**2 + x**3) / 6 - m[1:] * (x - x**3) / 6
    return {
        "k_M": abs(left * x - x**2 / 2 - m[:-1]).max(),
        "k_Q": max(r, *left, *(1 - left)),
        "k_R": (np.r_[left, r] + np.r_[r, 1 - left]).max(),
        "k_f": abs(y).max(),
        "k_f_tip": max(0, r**4 / 8 - r * (1 / 24 - m[0] / 3 - m[1] / 6)),
    }


@pytest.mark.parametrize(
    ("spans", "r"), [(1, 0), (1, 0.3), (1, 0.5), (2, 0.45), (3, 0), (4, 0.1), (7, 0.5)]
)
def test_beam_coefficients(spans, r):
    result = example(L=f"{700 * (spans + 2 * r):.0f} mm", L_1="700 mm", spans=spans)
    for name, expected in three_moments(spans, r).items():
        assert amount(result, name) == close(expected), name
    assert ("overhang" in statuses(result)) == (r > 0)


@pytest.mark.parametrize(("L", "L_1"), [(3300, 1100), (2100, 700), (600, 200), (6000, 200)])
def test_a_whole_number_of_spans_leaves_no_overhang(L, L_1):
    result = example(L=f"{L} mm", L_1=f"{L_1} mm")
    assert amount(result, "spans") == L // L_1
    assert amount(result, "a", "mm") == 0
    assert "overhang" not in statuses(result)


def test_one_span_shares_the_weight_between_two_brackets():
    result = example(L="1500 mm")
    assert amount(result, "P", "kN", **WORKED) == close(0.163873 * 750 / 1250)
    assert result.value("M_place") == "в пролёте"
    assert example().value("M_place") == "над опорой"


def test_a_long_overhang_deflects_with_the_load():
    result = example(L="3750 mm", spans=2)
    expected = 0.793553 / 1.4 * 1250**4 / (2e5 * 40189.1) * (1 / 128 + 1 / 192)
    assert amount(result, "f_tip", "mm", **WORKED) == close(expected)
    assert amount(result, "f_u_tip", "mm") == close(6.25)


@pytest.mark.parametrize(
    ("inputs", "heights"),
    [
        ({"d": "30 m"}, [30]),
        ({"d": "29 m"}, [30, 29]),
        ({"d": "15 m"}, [30, 15]),
        ({"d": "12 m"}, [30, 18, 12]),
        ({"d": "12 m", "z_top": "19 m"}, [30, 18, 12]),
        ({"d": "12 m", "z_top": "18 m"}, [18, 12]),
        ({"d": "12 m", "z_top": "12 m"}, [12]),
        ({"d": "20 m", "z_top": "5 m"}, [20]),
        ({"d": "60 m", "z_top": "5 m"}, [30]),
    ],
)
def test_height_zones(inputs, heights):
    assert np.ravel(amount(example(**inputs), "z_e", "m")).tolist() == pytest.approx(heights)


def test_a_low_building_takes_the_wind_at_ten_metres():
    result = example(h="4 m")
    assert amount(result, "k_z") == close(0.65)
    assert amount(result, "zeta") == close(1.06)
    assert amount(result, "k_ice") == close(0.8)


def test_todays_loads_keep_the_power_laws_and_the_full_wind():
    result = example(TOWER, wind_region="III", ice_region="III", h="75 m")
    case = {"case": "Торец, угловая зона", "height_zone": 1}
    w = 0.38 * 0.65 * 7.5**0.4 * (1 + 1.06 * 7.5**-0.2) * 2.2 * 1.4
    assert amount(result, "w", "kPa", wind="suction", **case) == close(w)
    assert amount(result, "q", "kN/m", **case) == close(w * 0.6)
    assert amount(result, "i", "kPa", **case) == close(0.1748, rel=1e-4)
    assert amount(result, "b_corner", "m") == close(1.8)


def test_the_importance_factor_raises_forces_once_and_no_deflection():
    result = example(gamma_n=1.1)
    assert amount(result, "N_anchor", "kN", **WORKED) == close(2.10138 * 1.1)
    assert amount(result, "f", "mm", **WORKED) == close(0.811868)


def test_without_ice_and_with_the_weight_given(tmp_path):
    bare = without(tmp_path, "ice_region", "gamma_ice", "rho_clad", "t_clad")
    result = bare.evaluate(g_clad="0.2 kPa")
    assert amount(result, "q_v", "kN/m") == close(0.2 * 0.6 * 1.2 + 0.0174162)


def test_a_profile_without_a_first_moment_gets_an_upper_bound():
    assert amount(example(profile="P1"), "S_x", "mm^3") == close(184.2 * 31205.7 / 1543.62)


def test_a_splice_in_one_wall_fails():
    result = example(m_splice=1)
    assert amount(result, "tau_splice", "MPa", **WORKED) == close(227, rel=1e-3)
    assert statuses(result)["splice_shear"] == result.verdict == "fail"


def test_an_edge_and_a_thin_base_weaken_the_anchor():
    near, thin = example(c_edge="54 mm"), example(h_base="99 mm", c_edge="200 mm")
    assert amount(near, "f_RN") == close(0.7)
    assert statuses(near)["edge"] == "fail"
    assert amount(thin, "f_RN") == 1
    assert amount(thin, "f_ARV") == close(1.2**1.5)


@pytest.mark.parametrize(
    ("inputs", "verdict"),
    [
        ({"masonry": False}, "pass"),
        ({"N_Rd_masonry": "2.2 kN"}, "incomplete"),
        ({"N_Rd_masonry": "2.2 kN", "V_Rd_masonry": "1 kN"}, "pass"),
        ({"N_Rd_masonry": "2 kN", "V_Rd_masonry": "1 kN"}, "fail"),
        ({"l_x": "266 mm"}, "fail"),
    ],
)
def test_verdicts(inputs, verdict):
    assert example(**inputs).verdict == verdict


def test_an_anchor_is_open_without_a_base_or_its_data(tmp_path):
    no_base = without(tmp_path, "masonry", *CONCRETE)
    for result in (no_base.evaluate(), without(tmp_path, "masonry", "c_edge").evaluate()):
        assert result.verdict == "incomplete"
        assert {statuses(result)[name] for name in ANCHOR_CHECKS} == {"open"}
    assert no_base.evaluate(N_Rd="3 kN", V_Rd="1 kN").verdict == "pass"


def test_brickwork_alone_has_no_checks_of_concrete(tmp_path):
    checks = statuses(without(tmp_path, *CONCRETE).evaluate())
    assert checks["masonry_tension"] == "open"
    assert not checks.keys() & {"edge", *ANCHOR_CHECKS}


def test_the_tower_passes_with_its_own_profile():
    result = example(TOWER)
    assert result.verdict == "pass"
    assert amount(result, "W", "mm^3") == close(2247)
    assert "splice_shear" not in statuses(result)


@pytest.mark.parametrize("in_file", [False, True])
def test_a_project_brings_its_own_anchor(tmp_path, in_file):
    rows = "[[rows.anchors]]\n" + "\n".join(f'{k} = "{v}"' for k, v in OWN_ANCHOR.items())
    if in_file:
        text = f"{','.join(OWN_ANCHOR)}\n{','.join(OWN_ANCHOR.values())}\n"
        (tmp_path / "anchors.csv").write_text(text, encoding="utf-8")
        rows = '[rows]\nanchors = "anchors.csv"'
    result = without(tmp_path, extra=rows).evaluate(anchor="own", concrete="C20/25")
    assert amount(result, "N_Rd_c", "kN") == close(12.5)
    assert amount(result, "N_Rd", "kN") == close(5)
    assert amount(result, "V_Rd", "kN") == close(3)


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({"h": "101 m"}, "h = 101 m"),
        ({"z_top": "31 m"}, "z_top = 31 m"),
        ({"L_1": "3100 mm"}, "L_1 = 3100 mm"),
        ({"spans": 1}, "spans = 1"),
        ({"spans": 3}, "spans = 3"),
        ({"l_x": "300 mm"}, "l_x = 300 mm"),
        ({"l_x": "170 mm"}, "l_x = 170 mm"),
        ({"l_insert": "280 mm"}, "l_x = 265 mm"),
        ({"n_rivet": 1}, "n_rivet = 1"),
        ({"s_splice": "11 mm"}, "s_splice = 11 mm"),
        ({"e_splice": "5 mm"}, "e_splice = 5 mm"),
        ({"h_base": "80 mm"}, "h_base = 80 mm"),
        ({"gamma_ice": 1.2}, "gamma_ice"),
        ({"t_clad": "30 mm"}, "g_clad"),
        ({"concrete": "C8/10"}, "concrete"),
    ],
)
def test_refused_inputs(inputs, named):
    with pytest.raises(calc.CalcError, match=named):
        example(**inputs)


# Every factor differs from 1, and every lever from the others, so that none can be dropped unseen.
PINNED = """
method = "telescopic-frame"
[inputs]
wind_region = "II"
terrain = "B"
h = "40 m"
d = "50 m"
zone = "corner"
nu = 0.9
ice_region = "III"
ice_faces = 2
gamma_n = 1.1
gamma_c = 0.95
g_clad = "200 Pa"
profile = "P2"
B = "550 mm"
L = "2900 mm"
L_1 = "1000 mm"
e = "17 mm"
l_x = "255 mm"
l_bracket = "180 mm"
l_insert = "120 mm"
z_lever = "48 mm"
n_rivet = 3
splice = true
n_splice = 5
s_splice = "16 mm"
concrete = "C25/30"
h_base = "110 mm"
c_edge = "80 mm"
f_AN = 0.9
f_beta = 1.2
masonry = true
N_Rd_masonry = "3.1 kN"
V_Rd_masonry = "1.3 kN"
"""


def by_hand(length_carried):
    """Each check's utilisation, in N and mm, with nothing read from the method."""
    k, EJ = three_moments(2, 0.45), 2e5 * 40189.1
    q_n = 300e-6 * 0.65 * 4**0.4 * (1 + 1.06 * 4**-0.2) * 2.2 * 0.9 * 550
    q, ice = 1.1 * 1.4 * q_n, 2 * 10 * 1.5 * 0.6 * 900e-9 * 9.81 * 1.8
    P = 1.1 * ((200e-6 * 1.2 + ice) * 550 + 205.6 * 7850e-9 * 9.81 * 1.1) * length_carried
    M, Q, N = k["k_M"] * q * 1000**2, k["k_Q"] * q * 1000, k["k_R"] * q * 1000
    R = 230 / 1.05 * 0.95
    shear = 213.9 / 1.25 * math.pi * 2**2 * 0.95
    bearing = 3.6 * math.sqrt(1.2 / 4) * 295 * 4 * 1.2 / 1.25 * 0.95
    rivet = math.hypot(N, P) / 3
    outer = math.hypot(M * 32 / (2 * sum(r**2 for r in (-32, -16, 0, 16, 32))), P / 10)
    pull, f_B = N + P * (255 + 17) / 48, math.sqrt(30 / 25)
    N_Rd = min(6000 * f_B, 11200 * f_B * 0.9 * (0.25 + 0.5 * 80 / 60), 41.3 * 800 / 1.5)
    V_Rd = 2800 * f_B * 1.2 * (110 / 1.5 / 55) ** 1.5
    return {
        "guide_strength": (P / 205.6 + (M + P * 17) / 2090.13) / R,
        "guide_shear": Q * 3242.72 / (40189.1 * 1.2) / (0.58 * R),
        "guide_deflection": k["k_f"] * q_n * 1000**4 / EJ / (1000 / 200),
        "overhang": k["k_f_tip"] * q_n * 1000**4 / EJ / (2 * 450 / 200),
        "lap_length": 35 / (180 + 120 - 255),
        "tip_stress": (N / 93.12 + P * 17 / 602.2) / R,
        "insert_stress": (N / 168 + P * (75 + 17) / 999.4) / R,
        "bracket_stress": (N / 146.4 + P * (255 + 17) / 1449.4) / R,
        "bracket_shear": P * 3087.6 / (31755.8 * 1.2) / (0.58 * R),
        "rivet_shear": rivet / shear,
        "rivet_bearing": rivet / bearing,
        "splice_length": 2 * (2 * 10 + 4 * 16) / 250,
        "splice_shear": outer / shear,
        "splice_bearing": outer / bearing,
        "edge": 55 / 80,
        "anchor_tension": pull / N_Rd,
        "anchor_shear": P / V_Rd,
        "anchor_combined": (pull / N_Rd) ** 1.5 + (P / V_Rd) ** 1.5,
        "masonry_tension": pull / 3100,
        "masonry_shear": P / 1300,
    }


@pytest.mark.parametrize(("bearing", "length_carried"), [("shared", 1000), ("one", 2900)])
def test_each_utilisation_is_the_one_worked_by_hand(write, bearing, length_carried):
    result = calc.load(write("p.toml", PINNED)).evaluate(bearing=bearing)
    found = {name: utilisation(result, name) for name in statuses(result)}
    assert found == pytest.approx(by_hand(length_carried), rel=1e-5)
    assert min(found.values()) > 0


def test_the_cone_has_all_its_factors_though_it_does_not_govern(write):
    expected = 11.2 * math.sqrt(30 / 25) * 0.9 * (0.25 + 0.5 * 80 / 60)
    assert amount(calc.load(write("p.toml", PINNED)).evaluate(), "N_Rd_c", "kN") == close(expected)


def test_no_check_is_left_unpinned():
    in_test_local_stability = {"guide_local", "heel_pull_through"}
    assert set(by_hand(1000)) | in_test_local_stability == set(
        example()._result.method.named(Check)
    )


@pytest.mark.parametrize("norms", ["SP20-2016", "SP20-2011"])
@pytest.mark.parametrize(("d", "d_along"), [("8 m", "12 m"), ("12 m", "8 m")])
def test_height_zones_follow_the_longer_side(norms, d, d_along):
    result = example(norms=norms, d=d, d_along=d_along, z_top="15 m")
    assert np.ravel(amount(result, "z_e", "m")).tolist() == pytest.approx([18, 12])

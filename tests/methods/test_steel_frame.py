import math
from functools import cache

import pytest
from free_leg import free_leg_modulus
from support import PROJECTS, amount, case_of, close, data_rows, statuses

import calc
from calc.engine.records import check_records
from calc.language.model import Check

CORNER = {"zone": "corner", "combination": 1}
ICED = {"zone": "corner", "combination": 2}
FLAT = {"fixing": "horizontal", "bracket": "KRU-2R", "e_2a": "30 mm", "e_3": "25 mm"}
ANGLE = {"e_angle": "10 mm", "L_2": "600 mm"}


def example(name, **inputs):
    return project(name).evaluate(**inputs)


@cache
def project(name):
    return calc.load(PROJECTS / f"{name}.toml")


@pytest.mark.parametrize(
    "row", data_rows("steel-frame/figures.csv"), ids=lambda r: f"{r['example']}-{r['name']}"
)
def test_the_sources_figures_recomputed(row):
    result = example(row["example"])
    assert amount(result, row["name"], row["unit"], **case_of(row["case"])) == close(
        row["recomputed"]
    )


@pytest.mark.parametrize(
    ("name", "inputs", "case", "value", "expected", "unit"),
    [
        ("ex_6_1", {}, CORNER, "sigma", 1344.81, "kgf/cm^2"),
        ("ex_6_1", {}, CORNER, "sigma_bearing", 1362.05, "kgf/cm^2"),
        ("ex_6_2", {}, CORNER, "N_rivet", 139.687, "kgf"),
        ("ex_6_2", {}, CORNER, "sigma_bearing", 2328.11, "kgf/cm^2"),
        ("ex_6_1", {"ice_region": "III"}, ICED, "k_ice", 1.83333, ""),
        ("ex_6_1", {"ice_region": "III"}, ICED, "i", 12.87, "kgf/m^2"),
        ("ex_6_1", {"ice_region": "III"}, ICED, "P", 49.370, "kgf"),
        ("ex_6_1", {"ice_region": "III"}, ICED, "sigma_heel", 528.489, "kgf/cm^2"),
        ("ex_6_1", {"ice_region": "III"}, ICED, "N_anchor", 111.925, "kgf"),
        ("ex_6_1", FLAT, CORNER, "sigma_arm", 463.119, "kgf/cm^2"),
        ("ex_6_1", FLAT, CORNER, "sigma_heel", 1542.57, "kgf/cm^2"),
        ("ex_6_1", FLAT, CORNER, "N_anchor", 339.868, "kgf"),
        ("ex_6_2", ANGLE, CORNER, "N_angle", 101.590, "kgf"),
        ("ex_6_2", ANGLE, CORNER, "sigma_angle", 1246.60, "kgf/cm^2"),
    ],
)
def test_branches_that_the_source_has_no_numbers_for(name, inputs, case, value, expected, unit):
    assert amount(example(name, **inputs), value, unit, **case) == close(expected, rel=2e-5)


def without(tmp_path, name, key):
    lines = (PROJECTS / f"{name}.toml").read_text(encoding="utf-8").splitlines()
    path = tmp_path / "p.toml"
    path.write_text("\n".join(line for line in lines if not line.startswith(key)), encoding="utf-8")
    return calc.load(path)


def test_the_height_factor_is_interpolated(tmp_path):
    result = without(tmp_path, "ex_4_6", "k_z").evaluate()
    assert amount(result, "k_z") == close(1.4125)
    assert amount(result, "w", "kgf/m^2", zone="corner") == close(282.695)
    assert amount(result, "sigma", "kgf/cm^2", **CORNER) == close(550.842)


def test_a_slab_bracket_holds_two_guide_ends_by_default(tmp_path):
    result = without(tmp_path, "ex_6_2", "n_ends").evaluate()
    assert amount(result, "sigma_heel", "kgf/cm^2", **CORNER) == close(4293, rel=2e-4)
    assert statuses(result)["bracket_heel"] == statuses(result)["rivet_shear"] == "fail"


def test_a_single_span_is_pinned_by_default(tmp_path):
    result = without(tmp_path, "ex_4_7b", "ends").evaluate()
    assert amount(result, "sigma", "kgf/cm^2", **CORNER) == close(2670, rel=3e-4)
    assert amount(result, "f", "cm", zone="corner") == close(2.93, rel=2e-3)


def test_todays_loads():
    result = example("x", wind_region="III", z_e="75 m", ice_region="III")
    assert amount(result, "w", "kPa", zone="corner") == close(2.8270, rel=2e-5)
    assert amount(result, "i", "kPa") == close(0.1748, rel=1e-4)
    assert amount(result, "psi_w", combination=2) == 0.6


@pytest.mark.parametrize(
    ("h", "d", "z", "z_e"),
    [
        (20, 30, 5, 20),
        (50, 30, 20, 50),
        (50, 30, 19, 30),
        (90, 30, 60, 90),
        (90, 30, 45, 45),
        (90, 30, 9, 30),
    ],
)
def test_equivalent_height(h, d, z, z_e):
    for sides in ({"d": f"{d} m", "d_along": "9 m"}, {"d": "9 m", "d_along": f"{d} m"}):
        assert amount(example("x", h=f"{h} m", z=f"{z} m", **sides), "z_e", "m") == z_e


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("x", "pass"),
        ("ex_4_6", "pass"),
        ("ex_4_7a", "fail"),
        ("ex_4_7b", "pass"),
        ("ex_6_1", "incomplete"),
        ("ex_6_2", "incomplete"),
    ],
)
def test_verdicts(name, verdict):
    assert example(name).verdict == verdict


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({"z_e": "120 m"}, "k_ice"),
        ({"z_e": "320 m", "k_ice": 3}, "wind_height"),
        ({"bracket": "KNS-27"}, "Кронштейн этой марки"),
        ({"a": "400 mm"}, "a = 400 mm"),
        ({"scheme": 1}, "a = 150 mm"),
        ({"b_ice": "4 mm"}, "b_ice = 4 mm"),
        ({"e_1a": "100 mm"}, "e_1 не больше e_1a"),
        ({"e_2": "60 mm"}, "Сечение 2-2"),
        ({"steel": "12Х17"}, "steel"),
    ],
)
def test_refused_inputs(inputs, named):
    with pytest.raises(calc.CalcError, match=named):
        example("x", **inputs)


def test_responsibility_raises_every_strength_check():
    plain, raised = (
        example("x", gamma_n=n).checks.groupby("name").utilisation.max() for n in (1, 1.2)
    )
    assert (raised / plain).drop("guide_deflection").tolist() == pytest.approx([1.2] * 7)


# Every factor differs from 1, and every lever from the others, so that none can be dropped unseen.
PINNED = """
method = "steel-frame"
[inputs]
wind_region = "III"
terrain = "B"
z_e = "50 m"
zone = "corner"
nu = 0.9
ice_region = "IV"
ice_faces = 2
gamma_n = 1.1
g_clad = "200 Pa"
spans_clad = 2
profile = "TO-80/50/1.2"
B = "550 mm"
L_1 = "800 mm"
e_1 = "210 mm"
e_2 = "26 mm"
e_1a = "235 mm"
e_2a = "33 mm"
e_3 = "62 mm"
e_4 = "41 mm"
e_5 = "29 mm"
N_anchor_u = "3.3 kN"
n_rivet = 3
n_shear = 2
d_rivet = "4.8 mm"
e_angle = "12 mm"
L_2 = "700 mm"
"""
KGF = 9.80665
THREE_SPANS = {"scheme": 3, "a": "120 mm", "bracket": "KRU-2R"}
JOINTS = {
    "upright": THREE_SPANS | {"fixing": "vertical"},
    "one bearing": THREE_SPANS | {"fixing": "vertical", "bearing": "one"},
    "flat": THREE_SPANS | {"fixing": "horizontal"},
    "slab": {"scheme": 1, "fixing": "slab", "bracket": "KNS-27"},
}


def by_hand(joint, iced):
    """Each check's utilisation, in N and mm, with nothing read from the method."""
    slab = joint == "slab"
    L, k_M, k_N, k_f = (800, 1 / 8, 2 * 0.5, 0.01302) if slab else (2640, 0.1, 1.1, 0.00675)
    A, W_strong, W_weak, cheeks, shears = (200, 2720, 170, 2, 1) if slab else (224, 3390, 310, 1, 2)
    w_n = 380e-6 * 1.2 * (1 + 0.77) * 2.2 * 0.9
    w = w_n * 1.4 * (0.6 if iced else 1)
    ice = 2 * 15 * 1.6 * 0.6 * 900e-9 * 9.81 * 1.8 if iced else 0
    P = ((200e-6 * 1.1 + ice) * 550 + 1.68e-3 * KGF * 1.05) * L
    q, R = w * 550 * 1.25, 22.5 * KGF / 1.1
    N, V = k_N * q * 800, P / 4 if joint in ("upright", "flat") else P
    if joint == "flat":
        arm, heel = N / A + V * 210 / W_weak, (N * 26 + V * 210) / W_weak
        anchor = N + (N * 33 + V * 235) / 62
    else:
        arm, heel = N / A + V * 210 / W_strong, N * 26 / W_weak + V * 26 / W_strong
        anchor = N * (41 + 29) / 29 + (V * 235 + (N * 33 if slab else 0)) / 62
    k_span = 1 / 8 if slab else 0.08
    on_rivets = N if slab else math.hypot(N, V)
    return {
        "guide_strength": (P / 214 + k_M * q * 800**2 / 1540) / R,
        "guide_local": (P / 214 + k_span * q * 800**2 / free_leg_modulus(80, 49.4, plies=2)) / R,
        "guide_deflection": k_f * w_n * 550 * 1.25 * 800**4 / (21000 * KGF * 54900) / (800 / 200),
        "bracket_arm": arm / cheeks / R,
        "bracket_heel": heel / cheeks / R,
        "anchor_pullout": 1.1 * anchor / cheeks / 3300,
        "rivet_shear": 1.1 * on_rivets / (3 * shears) / 3200,
        "rivet_bearing": 1.1 * on_rivets / (3 * 4.8 * 1.2) / (48 * KGF),
        "angle_strength": (P / 2 * 12 / 1280 + w * 550 * 700 / 2 * 12 / 41.3) / R,
    }


@pytest.mark.parametrize("joint", JOINTS)
def test_each_utilisation_is_the_one_worked_by_hand(write, joint):
    checks = check_records(calc.load(write("p.toml", PINNED)).evaluate(**JOINTS[joint])._result)
    found = {(c["name"], c["case"].get("combination")): c["utilisation"] for _, c in checks}
    expected = {
        (name, None if name == "guide_deflection" else combination): value
        for combination in "12"
        for name, value in by_hand(joint, iced=combination == "2").items()
    }
    assert found == pytest.approx(expected, rel=1e-9)


def test_no_check_is_left_unpinned():
    assert set(by_hand("upright", iced=False)) == set(example("x")._result.method.named(Check))

from functools import cache

import pytest
from support import PROJECTS, amount, case_of, close, data_rows, statuses

import calc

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
    assert amount(example("x", h=f"{h} m", d=f"{d} m", z=f"{z} m"), "z_e", "m") == z_e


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
    assert (raised / plain).drop("guide_deflection").tolist() == pytest.approx([1.2] * 6)

from functools import cache

import numpy as np
import pytest
from support import PROJECTS, amount, case_of, close, data_rows, statuses

import calc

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

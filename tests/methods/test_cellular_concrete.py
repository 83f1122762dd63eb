import json
import tomllib
from functools import cache
from math import pi

import pytest
from pinning import assert_utilisations, project_of, unpinned
from support import PROJECTS, ROOT, amount, close, data_rows, statuses

import calc

FIGURES = data_rows("cellular-concrete/figures.csv")

# Printed numbers of the source's illegible formulas and tables. The method calculates none of them.
ENTERED = {"H_temp_n", "k_pos", "k_reinf", "d_max", "N_ult", "N_lim", "V_lim"}
UNUSED = {
    "dT",
    "alpha_t",
    "a_contact",
    "h_ef_max",
    "k_pos_N",
    "k_reinf_N",
    "d_max_lo",
    "d_max_hi",
    "R_pr",
    "E",
    "theta",
}

PULL = {"top_action": "pull", "N_ult": "1000 kgf", "N_lim": "600 kgf", "Delta0_N": "0.05 cm"}
TIE = {"A": "2 cm^2", "R_y": "2100 kgf/cm^2"}
PAIR = {"n_fix": 2, "s": "100 mm"}
SMALL_DOWEL = {"d": "14 mm", "l_emb": "140 mm"}
CYLINDER = {"fixing": "anchor_cylinder"}
DIRECT = {"loads": "direct"}
DIRECT_PULL = DIRECT | PULL | {"N_anchor": "600 kgf", "N_long_n": "100 kgf", "N_short_n": "400 kgf"}


def path_of(name):
    return PROJECTS / f"cellular-{name.replace('_', '-')}.toml"


@cache
def project(name):
    return calc.load(path_of(name))


@cache
def example(name, **inputs):
    return project(name).evaluate(**inputs)


def written(tmp_path, inputs):
    lines = [
        'method = "cellular-concrete"',
        "[inputs]",
        *(f"{key} = {json.dumps(value)}" for key, value in inputs.items()),
    ]
    path = tmp_path / "p.toml"
    path.write_text("\n".join(lines), encoding="utf-8")
    return calc.load(path)


def inputs_of(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))["inputs"]


def having(result, status):
    return {name for name, found in statuses(result).items() if found == status}


def figure(row):
    return amount(
        example(row["example"]),
        row["name"],
        row["unit"].strip("-"),
        **({"stage": row["case"]} if row["case"] else {}),
    )


def label(row):
    return "-".join(filter(None, (row["example"], row["name"], row["case"])))


@pytest.mark.parametrize("row", [row for row in FIGURES if row["recomputed"]], ids=label)
def test_the_sources_figures_recomputed(row):
    assert figure(row) == close(row["recomputed"])


def test_only_lost_material_has_no_recomputed_figure():
    lost = [row for row in FIGURES if not row["recomputed"]]
    assert {row["name"] for row in lost} == ENTERED | UNUSED
    for row in (row for row in lost if row["name"] in ENTERED):
        assert figure(row) == close(row["printed"])


@pytest.mark.parametrize(
    ("name", "m_long", "failed"),
    [
        ("bearing_anchor", 0.5, {"shear_strength", "shear_displacement"}),
        ("bearing_anchor", 1, {"shear_strength"}),
        ("top_dowel", 0.5, {"shear_displacement"}),
        ("top_dowel", 1, set()),
        ("top_anchor", 0.5, {"shear_displacement"}),
        ("top_anchor", 1, {"shear_displacement"}),
    ],
)
def test_verdicts_of_the_sources_examples(name, m_long, failed):
    result = example(name, m_long=m_long)
    assert (having(result, "fail"), having(result, "open"), having(result, "warning")) == (
        failed,
        {"tie_strength"},
        set(),
    )
    assert result.verdict == ("fail" if failed else "incomplete")


def test_the_example_wall_and_the_sample_inputs_pass(tmp_path):
    sample = written(
        tmp_path, inputs_of(ROOT / "report_src" / "cellular-concrete" / "example.toml")
    )
    for result in (example("wall"), sample.evaluate()):
        assert set(statuses(result).values()) == {"pass"}


SHEAR = {"shear_strength", "shear_displacement", "standoff"}
CAVITY = {"mouth", "depth", "cover", "mortar", "grout_depth", "bar_clearance", "tie_strength"}
IN_TABLE = {"depth_table_min", "depth_table_max"}
RING = {"ring_min", "ring_max"}
AXIAL = {"pull_strength", "pull_displacement"}
DOWEL = SHEAR | {"edge", "corner", "embedment", "frame_bar", "tie_strength"}


@pytest.mark.parametrize(
    ("name", "inputs", "checks"),
    [
        (
            "bearing_anchor",
            {},
            SHEAR | AXIAL | CAVITY | IN_TABLE | RING | {"spacing", "bearing_mesh"},
        ),
        ("top_anchor", {}, SHEAR | CAVITY | IN_TABLE | RING | {"edge"}),
        ("top_anchor", CYLINDER, SHEAR | CAVITY | IN_TABLE | {"edge"}),
        ("top_anchor", PULL, AXIAL | CAVITY | {"edge"}),
        ("top_dowel", {}, DOWEL | {"hole_min", "hole_max"}),
        ("top_dowel", SMALL_DOWEL | PAIR, DOWEL | {"spacing", "pair_diameter"}),
    ],
)
def test_which_checks_apply(name, inputs, checks):
    assert set(statuses(example(name, **inputs))) == checks


@pytest.mark.parametrize(
    ("name", "inputs", "value", "expected", "unit"),
    [
        ("bearing_anchor", {}, "V_red", 3283.2, "kgf"),
        ("bearing_anchor", {}, "N_red", 456.346, "kgf"),
        ("bearing_anchor", {}, "s_req", 380, "mm"),
        ("bearing_anchor", {"s_0": "10 mm"}, "s_req", 300, "mm"),
        ("bearing_anchor", {"G_glazing": "6000 kgf"}, "V_anchor", 1.1 * (1641.6 + 6000) / 4, "kgf"),
        ("bearing_anchor", TIE, "N_tie", 1095.23, "kgf"),
        ("bearing_anchor", TIE, "N_tie_ult", 0.9 * 2100 * 2, "kgf"),
        ("top_anchor", {}, "V_anchor", 481.58, "kgf"),
        ("top_anchor", {}, "V_red", 558.08, "kgf"),
        ("top_anchor", {}, "N_tie", 481.58, "kgf"),
        ("top_anchor", {}, "c_req", 100, "mm"),
        ("top_anchor", {}, "d_min_req", 40, "mm"),
        ("top_anchor", {"c_0": "100 mm"}, "c_req", 140, "mm"),
        ("top_anchor", {"tie_joint": "one_piece"}, "V_lim", 446.429, "kgf"),
        ("top_anchor", {"c_serv": 1.4}, "V_anchor", 1.2 * 388.08 + 93.5, "kgf"),
        ("top_anchor", PAIR | {"s_0": "100 mm"}, "V_anchor", 481.58 / 2, "kgf"),
        ("top_anchor", PAIR | {"s_0": "100 mm"}, "V_red", 558.08 / 2, "kgf"),
        ("top_anchor", PULL | PAIR | {"s_0": "100 mm"}, "N_anchor", 481.58, "kgf"),
        ("top_anchor", PULL | PAIR | {"s_0": "100 mm"}, "N_red", 558.08 / 2, "kgf"),
        ("top_anchor", PULL, "Delta_N", 0.045, "cm"),
        ("top_anchor", DIRECT_PULL | {"grade": 15}, "N_red", 600, "kgf"),
        ("top_anchor", CYLINDER, "V_ult", 340 * 0.9 * 1.45, "kgf"),
        ("top_anchor", CYLINDER, "d_max", 60, "mm"),
        ("top_anchor", {"grade": 50, "V_0": "600 kgf"}, "V_ult", 600 * 0.9 * 1.45, "kgf"),
        ("top_dowel", {}, "V_red", 560, "kgf"),
        ("top_dowel", SMALL_DOWEL | PAIR, "l_tip", 42, "mm"),
        ("top_dowel", SMALL_DOWEL | PAIR, "s_req", 84, "mm"),
        ("top_dowel", PAIR | {"d": "10 mm"}, "s_req", 70, "mm"),
        (
            "top_dowel",
            {"d": "18 mm", "V_0": "360 kgf", "d_frame_min": "10 mm"},
            "V_ult",
            360,
            "kgf",
        ),
    ],
)
def test_values_worked_by_hand(name, inputs, value, expected, unit):
    assert amount(example(name, **inputs), value, unit) == close(expected)


@pytest.mark.parametrize(
    ("tie_end", "cells"),
    [
        (
            "weld_straight",
            {
                "one_piece": (1, 0.9),
                "weld_inline": (1, 0.9),
                "weld_angled": (0.9, 0.3),
                "hooked": (0.3, 0.08),
            },
        ),
        (
            "weld_bent",
            {
                "one_piece": (1, 0.3),
                "weld_inline": (1, 0.3),
                "weld_angled": (0.9, 0.3),
                "hooked": (0.3, 0.08),
            },
        ),
        ("tightened", {"one_piece": (1, 1), "hooked": (0.3, 0.08)}),
        ("bent_dry", {"weld_inline": (0.7, 0.03), "weld_angled": (0.65, 0.03)}),
    ],
)
def test_table_2(tie_end, cells):
    result = example("top_dowel", tie_end=tie_end, tie_joint=tuple(cells))
    assert {
        joint: (amount(result, "k_tie", tie_joint=joint), amount(result, "m_tie", tie_joint=joint))
        for joint in cells
    } == cells


@pytest.mark.parametrize(
    ("fixing", "value", "unit", "entered", "cells"),
    [
        (
            "anchor_cylinder",
            "V_0",
            "kgf",
            {"K_shear": "1 mm/kN"},
            {25: 240, 35: 340, 50: 510, 75: 730},
        ),
        ("anchor_cone", "V_0", "kgf", {"K_shear": "1 mm/kN"}, {25: 290, 35: 410, 75: 910}),
        ("anchor_cylinder", "K_shear", "cm/kgf", {}, {35: 11.2e-5, 50: 10.5e-5, 75: 9.7e-5}),
    ],
)
def test_table_5(fixing, value, unit, entered, cells):
    result = example("top_anchor", fixing=fixing, grade=tuple(cells), **entered)
    assert list(amount(result, value, unit)) == pytest.approx(list(cells.values()))


@pytest.mark.parametrize(
    ("d", "local_mesh", "bar", "near", "far"),
    [
        (10, False, 8, 150, 150),
        (14, False, 8, 200, 200),
        (16, False, 8, 300, 350),
        (20, False, 12, 450, 500),
        (20, True, 12, 450, 500),
        (25, False, 12, 550, 635),
        (25, True, 8, 700, 800),
        (28, True, 8, 900, 950),
    ],
)
def test_table_6_is_not_interpolated(d, local_mesh, bar, near, far):
    result = example(
        "top_dowel",
        d=f"{d} mm",
        local_mesh=local_mesh,
        c_1=("100 mm", "119 mm", "120 mm", "200 mm"),
    )
    assert amount(result, "d_frame_min", "mm") == close(bar)
    assert amount(result, "V_ult", "kgf") == pytest.approx(
        near if near == far else [near, near, far, far]
    )


@pytest.mark.parametrize(
    ("name", "inputs", "check", "varied", "last_good", "first_bad"),
    [
        ("bearing_anchor", {}, "pull_strength", "N_ult", "1096 kgf", "1095 kgf"),
        ("bearing_anchor", {}, "pull_displacement", "N_lim", "457 kgf", "456 kgf"),
        ("bearing_anchor", {}, "spacing", "s", "380 mm", "379 mm"),
        ("bearing_anchor", {}, "mouth", "d_min", "60 mm", "59 mm"),
        ("top_anchor", {}, "standoff", "e_V", "10 mm", "11 mm"),
        ("top_anchor", {}, "edge", "c_1", "100 mm", "99 mm"),
        ("top_anchor", {}, "depth", "h_ef", "100 mm", "99 mm"),
        ("top_anchor", {}, "depth_table_min", "h_ef", "130 mm", "129 mm"),
        ("top_anchor", {}, "depth_table_max", "h_ef", "180 mm", "181 mm"),
        ("top_anchor", {}, "cover", "c_out", "40 mm", "39 mm"),
        ("top_anchor", {}, "mortar", "grade_mortar", 100, 75),
        ("top_anchor", {}, "grout_depth", "h_grout", "160 mm", "159 mm"),
        ("top_anchor", {}, "bar_clearance", "c_bar", "40 mm", "39 mm"),
        ("top_dowel", TIE, "tie_strength", "N_tie", "1260 kgf", "1261 kgf"),
        ("top_dowel", {"F_ctrl": "900 kgf"}, "test_load", "F_test", "900 kgf", "899 kgf"),
        ("top_dowel", {}, "embedment", "l_emb", "200 mm", "199 mm"),
        ("top_dowel", {}, "hole_min", "d_hole", "16 mm", "15.5 mm"),
        ("top_dowel", {}, "hole_max", "d_hole", "17 mm", "17.5 mm"),
        ("top_dowel", {}, "edge", "c_2", "100 mm", "99 mm"),
        ("top_dowel", {}, "corner", "c_2", "150 mm", "149 mm"),
        ("top_dowel", {}, "frame_bar", "d_frame", "12 mm", "10 mm"),
        ("top_dowel", PAIR, "spacing", "s", "120 mm", "119 mm"),
        ("top_dowel", PAIR, "pair_diameter", "d", "16 mm", "20 mm"),
    ],
)
def test_where_a_check_begins_to_fail(name, inputs, check, varied, last_good, first_bad):
    checks = example(name, **inputs | {varied: (last_good, first_bad)}).checks
    assert list(checks[checks.name == check].status) == ["pass", "fail"]


@pytest.mark.parametrize(
    ("inputs", "check"),
    [
        ({"d_max": "93 mm"}, "ring_min"),
        ({"d_max": "118 mm"}, "ring_max"),
        ({"local_mesh": False}, "bearing_mesh"),
    ],
)
def test_an_advisory_check_only_warns(inputs, check):
    result = example("bearing_anchor", n_panels=2, **TIE, **inputs)
    assert (result.verdict, having(result, "warning")) == ("pass", {check})


def test_a_detailing_rule_fails_the_project():
    result = example("bearing_anchor", n_panels=2, c_bar="30 mm", **TIE)
    assert (result.verdict, having(result, "fail")) == ("fail", {"bar_clearance"})


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        *(
            ("bearing_anchor", key)
            for key in (
                "N_ult",
                "N_lim",
                "k_pos",
                "k_reinf",
                "Delta0_V",
                "Delta0_N",
                "H_temp_n",
                "H_ecc_n",
                "s_0",
            )
        ),
        ("top_anchor", "c_0"),
        ("top_dowel", "V_lim"),
    ],
)
def test_what_the_source_lost_is_required(tmp_path, name, lost):
    inputs = inputs_of(path_of(name))
    del inputs[lost]
    with pytest.raises(calc.CalcError, match=lost):
        written(tmp_path, inputs).evaluate()


@pytest.mark.parametrize(
    ("name", "inputs", "named"),
    [
        ("top_dowel", {"N_anchor": "100 kgf"}, "Осевое усилие воспринимает только"),
        ("top_anchor", CYLINDER | PULL, "Осевое усилие воспринимает только"),
        ("top_dowel", {"node": "bearing"}, "Узел опирания выполняют только"),
        ("bearing_anchor", CYLINDER, "Узел опирания выполняют только"),
        ("top_anchor", DIRECT, "хотя бы одно"),
        ("top_dowel", {"V_anchor": "0 kgf"}, "без расчётного"),
        ("top_dowel", {"N_short_n": "50 kgf"}, "без расчётного"),
        ("top_dowel", {"V_long_n": "0 kgf", "V_short_n": "0 kgf"}, "нормативные части"),
        (
            "top_anchor",
            DIRECT_PULL | {"N_long_n": "0 kgf", "N_short_n": "0 kgf"},
            "нормативные части",
        ),
        ("top_dowel", {"V_anchor": "-485 kgf"}, "V_anchor"),
        ("top_anchor", {"grade": 40}, "grade"),
        ("top_anchor", {"grade": 15}, "не ниже 25"),
        ("top_dowel", {"grade": 75}, "марок 35 и 50"),
        ("top_anchor", {"grade": 25}, "K_shear"),
        ("top_anchor", {"grade": 50}, "V_0"),
        ("top_dowel", {"d": "18 mm"}, "V_0"),
        ("top_dowel", {"d": "28 mm"}, "V_0"),
        ("top_dowel", {"d": "18 mm", "V_0": "360 kgf"}, "d_frame_min"),
        ("top_dowel", {"d": "30 mm"}, "d = 30 mm"),
        ("top_anchor", {"d_max": "60 mm"}, "d_max"),
        ("top_anchor", {"c_0": "49 mm"}, "c_0"),
        ("top_anchor", {"z_top": "61 cm"}, "z_top"),
        ("top_anchor", {"h_glazed": "1 m"}, "h_glazed"),
        ("top_dowel", {"tie_end": "tightened"}, "Такого сочетания"),
        ("top_dowel", {"Delta0_V": "0.5 cm"}, "Delta0_V"),
        ("top_dowel", {"m_long": 1.1}, "m_long"),
        ("top_dowel", {"n_fix": 3}, "n_fix"),
        ("top_dowel", TIE, "N_tie"),
        ("top_anchor", {"A": "2 cm^2"}, "R_y"),
        ("top_dowel", {"F_test": "900 kgf"}, "F_ctrl"),
    ],
)
def test_refused_inputs(name, inputs, named):
    with pytest.raises(calc.CalcError, match=named):
        example(name, **inputs)


# Worked in kgf, with sizes in mm. No factor is 1 and no two sizes are alike, so each of them shows.
def with_unit(unit, **amounts):
    return {name: f"{amount} {unit}" for name, amount in amounts.items()}


COMMON = {"grade": 35, "m_long": 0.45, "tie_end": "weld_straight", "tie_joint": "weld_angled"}
COMMON |= {"A": "2.4 cm^2", "R_y": "2100 kgf/cm^2", "e_V": "7 mm", "Delta0_V": "0.12 cm"}
COMMON |= with_unit("kgf", F_test=2900, F_ctrl=2300)
FORCES = {"loads": "direct", "node": "top"}
FORCES |= with_unit("kgf", V_anchor=310, V_long_n=70, V_short_n=190, N_tie=830)
AXIAL = {"Delta0_N": "0.05 cm"} | with_unit("kgf", N_ult=2100, N_lim=640)
PANEL = {"loads": "panel", "k_h": 1.7, "n_panels": 3, "w_0": "45 kgf/m^2"}
PANEL |= {"rho_panel": "900 kgf/m^3", "c_erect": 1.3, "c_serv": 0.8, "gamma_t": 1.15}
PANEL |= with_unit("m", L_panel=5.4, h_panel=1.5, t_panel=0.28, z_top=0.6, z_bot=0.25)
PANEL |= with_unit("kgf", H_ecc_n=65)
ANCHOR = {"fixing": "anchor_cone", "k_pos": 1.9, "k_reinf": 1.45, "grade_mortar": 150}
ANCHOR |= {"end_face": "true", "n_fix": 2}
ANCHOR |= with_unit("mm", d_min=62, d_max=104, h_grout=175, c_out=85, c_bar=48, c_1=135, s=430)
COMMON_BY_HAND = {"standoff": 7 / 10, "test_load": 2300 / 2900}
TIE_CAPACITY = 0.3 * 2100 * 2.4


def anchor_by_hand(inputs, shear, pull, tie, d=45, h_ef=145, c_0=75, s_0=110):
    """`shear` and `pull` are the design force on one anchor, and its long and short service parts."""
    sizes = with_unit("mm", d=d, h_ef=h_ef, c_0=c_0, s_0=s_0)
    inputs = COMMON | ANCHOR | sizes | inputs | (AXIAL if pull else {})
    expected = {
        "mouth": max(d + 10, 40) / 62,
        "depth": 100 / h_ef,
        "grout_depth": (h_ef + 20) / 175,
        "mortar": 100 / 150,
        "cover": 40 / 85,
        "bar_clearance": 40 / 48,
        "edge": max(c_0 + 40, 100) / 135,
        "spacing": max(s_0 + 2 * h_ef, 300) / 430,
        "tie_strength": tie / TIE_CAPACITY,
        "test_load": 2300 / 2900,
    }
    is_cone, ring = inputs["fixing"] == "anchor_cone", pi / 4 * (10.4**2 - 6.2**2)
    if shear:
        expected |= COMMON_BY_HAND | {"depth_table_min": 130 / h_ef, "depth_table_max": h_ef / 180}
        expected["shear_strength"] = shear[0] / ((410 if is_cone else 340) * 1.9 * 1.45)
        expected["shear_displacement"] = (shear[1] / 0.45 + shear[2]) / (0.9 * 0.12 / 11.2e-5)
        expected |= {"ring_min": 40 / ring, "ring_max": ring / 80} if is_cone else {}
    if pull:
        expected["pull_strength"] = pull[0] / 2100
        expected["pull_displacement"] = (pull[1] / 0.45 + pull[2]) / 640
    if inputs["node"] == "bearing":
        expected["bearing_mesh"] = "pass" if inputs["local_mesh"] == "true" else "warning"
    return {k: v for k, v in inputs.items() if is_cone or k != "d_max"}, expected


def panel_by_hand(action, h_glazed, glazing, thermal, gamma_w):
    """A pair of anchors under the greatest forces of erection, a blind wall and a glazed one."""
    inputs = PANEL | with_unit("kgf", G_glazing=glazing, H_temp_n=thermal)
    inputs |= {"h_glazed": f"{h_glazed} m", "gamma_w": gamma_w}
    lower, panel = 0.6 / (0.6 + 0.25), 900 * 5.4 * 1.5 * 0.28
    # On one side of the panel: the service wind, its factor, the top node's share, the thermal force.
    stages = [
        (45 * 1.7 * 1.3 * 5.4 * 1.5 / 2, 1, 1, 0),
        (45 * 1.7 * 0.8 * 5.4 * 1.5 / 2, gamma_w, 1, thermal),
        (45 * 1.7 * 0.8 * 5.4 * h_glazed / 2, gamma_w, 1 - lower, thermal),
    ]
    if action == "bearing":
        weight = max(3 * panel, panel + glazing) / 2
        pull = max(wind * factor * lower + 1.15 * heat for wind, factor, _, heat in stages)
        service = max(wind * lower + heat for wind, _, _, heat in stages)
        inputs |= {"node": "bearing", "local_mesh": "true" if thermal else "false"}
        shear = (1.1 * weight / 2, weight / 2, 0)
        return anchor_by_hand(inputs, shear, (pull, 0, service / 2), pull)
    force = max(wind * factor * share for wind, factor, share, _ in stages) + 1.1 * 65
    parts = (65 / 2, max(wind * share for wind, _, share, _ in stages) / 2)
    forces = ((force / 2, *parts), None) if action == "shear" else (None, (force, *parts))
    return anchor_by_hand(inputs | {"node": "top", "top_action": action}, *forces, force)


def dowel_by_hand(d, c_1, c_2, capacity, bar):
    inputs = COMMON | FORCES | {"fixing": "dowel", "n_fix": 2, "V_lim": "470 kgf"}
    inputs |= with_unit("mm", d=d, c_1=c_1, c_2=c_2, l_emb=215, d_frame=14, s=125)
    expected = COMMON_BY_HAND | {
        "shear_strength": 310 / capacity,
        "shear_displacement": (70 / 0.45 + 190) / 470,
        "tie_strength": 830 / TIE_CAPACITY,
        "embedment": 10 * d / 215,
        "frame_bar": bar / 14,
        "edge": 100 / min(c_1, c_2),
        "corner": 150 / max(c_1, c_2),
        "spacing": max(6 * d, 70) / 125,
        "pair_diameter": d / 16,
    }
    if d > 14:
        inputs |= with_unit("mm", d_hole=d - 3.4)
        expected |= {"hole_min": (d - 4) / (d - 3.4), "hole_max": (d - 3.4) / (d - 3)}
    return inputs, expected


# Erection governs the first wall, the blind wall the second, and the glazed wall the third.
WALLS = [(1.6, 0, 0, 1.25), (1.5, 0, 240, 1.9), (9.5, 4600, 240, 1.25)]
PULLED = with_unit("kgf", N_anchor=520, N_long_n=110, N_short_n=330)
BY_HAND = [
    anchor_by_hand(FORCES | PULLED, (310, 70, 190), (520, 110, 330), 830),
    anchor_by_hand(FORCES | CYLINDER, (310, 70, 190), None, 830, d=22, h_ef=105, c_0=52, s_0=60),
    *(panel_by_hand(action, *wall) for action in ("bearing", "shear", "pull") for wall in WALLS),
    dowel_by_hand(20, c_1=110, c_2=165, capacity=450, bar=12),
    dowel_by_hand(16, c_1=170, c_2=115, capacity=350, bar=8),
    dowel_by_hand(10, c_1=130, c_2=160, capacity=150, bar=8),
]


def pinned(folder, inputs):
    return calc.load(project_of(folder, "cellular-concrete", inputs)).evaluate()


@pytest.mark.parametrize(("inputs", "expected"), BY_HAND)
def test_every_utilisation_by_hand(tmp_path, inputs, expected):
    assert_utilisations(pinned(tmp_path, inputs), expected)


def test_no_check_is_left_unpinned(tmp_path):
    assert unpinned([pinned(tmp_path, inputs) for inputs, _ in BY_HAND]) == []

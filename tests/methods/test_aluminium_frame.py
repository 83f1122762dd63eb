from functools import cache
from itertools import pairwise
from math import factorial

import numpy as np
import pytest
from pinning import assert_utilisations, project_of, unpinned
from support import PROJECTS, amount, case_of, close, data_rows, statuses

import calc

KGF_M2 = 9.80665e-3  # kPa
SUCTION = {"load": "suction"}
WEB = {"h_w": "50 mm", "t_w": "2 mm"}
FIGURES = data_rows("aluminium-frame/figures.csv")

# The source's table coefficients are no values of the method, which solves the beam. They are tested apart.
COEFFICIENTS = ("k_M", "k_P", "k_Q", "k_V")
SKIPPED = {
    "R_lp": "the source prints this resistance, but no check uses it",
    "k_Q": "a shear just above a support, where the method gives only the greatest; see Q and N_w",
}


@cache
def project(name):
    return calc.load(PROJECTS / f"aluminium-{name}.toml")


@cache
def moscow(scheme, **inputs):
    """The mode `cell` is the same check without the search for z_max."""
    return project(f"moscow-{scheme}").evaluate(**{"mode": "cell", **inputs})


def greatest(result, name, unit):
    return max(
        amount(result, name, unit, load=load)
        for load in ("suction", "pressure", "ice_suction", "ice_pressure")
    )


def row_id(row):
    return f"{row['example']}-{row['name']}-{row['case']}"


@pytest.mark.parametrize(
    "row", [r for r in FIGURES if r["name"] not in COEFFICIENTS or r["name"] in SKIPPED], ids=row_id
)
def test_the_sources_figures_recomputed(row):
    name, case, expected, scheme = (
        row["name"],
        case_of(row["case"]),
        row["recomputed"],
        row["example"][-1],
    )
    if name in SKIPPED:
        pytest.skip(SKIPPED[name])
    if name == "g_tab":  # the default of g_clad
        result, name = (
            project("range").evaluate(mode="cell", scheme=1, B="1500 mm", z_e="70 m"),
            "g_clad",
        )
    elif "z_e" in case or "zone" in case:
        result = moscow(scheme, zone="all", z_e=tuple(f"{z} m" for z in range(10, 80, 10)))
    else:
        result = moscow(scheme)
    if name in statuses(result):
        assert statuses(result)[name] == {"+": "pass", "-": "fail", "": "open"}[expected]
    elif name == "sigma":
        assert greatest(result, name, row["unit"]) == close(expected)
    else:  # suction is negative in the source, and a magnitude here
        assert amount(result, name, row["unit"], **SUCTION | case) == close(expected.lstrip("-"))


@pytest.mark.parametrize(
    "row",
    [r for r in FIGURES if r["name"] in COEFFICIENTS and r["name"] not in SKIPPED],
    ids=row_id,
)
def test_the_sources_coefficients_follow_from_the_beam(row):
    scheme = int(row["example"][-1])
    result = moscow(scheme)
    span, couple = amount(result, "L_1", "m"), amount(result, "M_p", "N*m", **SUCTION)
    section = {1: 2, 2: 3, 3: 2, 4: 3}[scheme]  # the lower inner fixing, or the upper inner support

    def at(name, unit, section):
        return amount(result, name, unit, section=section)

    if row["name"] == "k_M":
        found = at("M_m", "N*m", section) / (amount(result, "P_m", "N", point=2) * span)
    elif row["name"] == "k_P":
        found = at("M_e", "N*m", section) / couple
    else:  # the slope of the weight's diagram between two sections of the span
        pair = {(3, "1"): (1, 2), (3, "2"): (2, 3), (4, "2"): (3, 6), (4, "3"): (6, 8)}[
            scheme, case_of(row["case"])["span"]
        ]
        first, second = (at("M_e", "N*m", n) * (1 if at("M_m", "N*m", n) > 0 else -1) for n in pair)
        found = (second - first) / (at("x_c", "m", pair[1]) - at("x_c", "m", pair[0])) / couple
    assert abs(found) == close(row["recomputed"])


@pytest.mark.parametrize(
    ("scheme", "M", "Q", "N_w", "f", "f_u", "w_u", "z_max", "verdict"),
    [
        (1, 106.04, 97.3, 194.1, 2.975, 1.3, 44.7, 8, "fail"),
        (2, 17.97, 142.5, 194.2, 0.467, 1.1, 261.7, 75, "incomplete"),
        (3, 14.85, 93.4, 185.9, 0.017, 0.65, 313.7, 75, "incomplete"),
        (4, 12.49, 75.1, 131.6, 0.030, 0.435, 377.7, 75, "incomplete"),
    ],
)
def test_the_worked_examples(scheme, M, Q, N_w, f, f_u, w_u, z_max, verdict):
    result = moscow(scheme, mode="check")
    assert round(greatest(result, "M", "kgf*m"), 2) == M
    assert round(greatest(result, "Q", "kgf"), 1) == Q
    assert round(greatest(result, "N_w", "kgf"), 1) == N_w
    assert round(amount(result, "f", "cm"), 3) == f
    assert amount(result, "f_u", "cm") == close(f_u)
    assert round(amount(result, "w_u", "kgf/m^2"), 1) == w_u
    assert result["load_gov"] == "suction"
    assert result.verdict == verdict
    assert amount(result, "z_max", "m") == z_max


@pytest.mark.parametrize(("check_f", "z_max", "status"), [(True, 0, "fail"), (False, 8, "warning")])
def test_deflection_counts_unless_it_is_switched_off(check_f, z_max, status):
    result = moscow(1, mode="check", n_f=1000, check_f=check_f)
    assert amount(result, "z_max", "m") == z_max
    assert statuses(result)["guide_deflection"] == status


@pytest.mark.parametrize("check_f", [True, False])
def test_a_slender_web_allows_no_height(check_f):
    result = moscow(3, mode="check", check_f=check_f, h_w="62 mm", t_w="1 mm")
    assert amount(result, "z_max", "m") == 0


@pytest.mark.parametrize(
    ("scheme", "places", "m", "shear", "reaction", "deflection"),
    [
        (1, [200, 1300, 1700, 2800], 0.825, 0.75, 1.5, 0.530750),
        (2, [200, 600, 2400, 2800], 0.14, 1.1, 1.5, 0.083233),
        (3, [200, 1300, 1700, 2800], 0.11716, 0.7247, 1.4495, 0.002999),
        (4, [395, 865, 1265, 1735, 2135, 2605], 0.09685, 0.5807, 1.0157, 0.005354),
    ],
)
def test_unit_results(scheme, places, m, shear, reaction, deflection):
    result = moscow(scheme, e="0 mm")
    q = amount(result, "q_w", "N/m", **SUCTION)
    assert list(amount(result, "x_p", "mm")) == pytest.approx(places)
    assert amount(result, "M", "N*m", **SUCTION) / q == close(m, rel=1e-4)
    assert amount(result, "Q", "N", **SUCTION) / q == close(shear, rel=1e-4)
    assert amount(result, "N_w", "N", **SUCTION) / q == close(reaction, rel=1e-4)
    assert amount(result, "f", "m") * 7e9 * 13.3e-8 / (34.7875 * 1.5) == close(deflection, rel=2e-4)


@pytest.mark.parametrize("scheme", [1, 2, 3, 4])
def test_each_fixing_collects_the_wind_halfway_to_its_neighbours(scheme):
    result = moscow(scheme, L_1="1130 mm", a="270 mm", a_p="160 mm")
    places, length = list(amount(result, "x_p", "mm")), amount(result, "L", "mm")
    edges = [0, *((one + other) / 2 for one, other in pairwise(places)), length]
    assert places == pytest.approx([length - x for x in reversed(places)])
    assert list(amount(result, "t_p", "mm")) == pytest.approx(
        [end - start for start, end in pairwise(edges)]
    )


@pytest.mark.parametrize("scheme", [1, 2, 3, 4])
@pytest.mark.parametrize(
    "sizes", [{}, {"L_1": "1130 mm", "a": "400 mm", "a_p": "390 mm", "e": "300 mm"}]
)
def test_the_allowable_suction_exhausts_the_strength(scheme, sizes):
    result = moscow(scheme, **sizes)
    w_0 = 23 * amount(result, "w_u", "kPa") / amount(result, "w_suction", "kPa")
    limit = moscow(scheme, w_0=f"{w_0} kgf/m^2", **sizes)
    assert max(
        amount(limit, "sigma", "kgf/cm^2", load=load) for load in ("suction", "pressure")
    ) == close(1325)


def test_the_weight_alone_may_leave_no_reserve():
    result = moscow(3, e="500 mm", g_clad="30 kgf/m^2", mode="check")
    assert amount(result, "w_u", "kPa") == amount(result, "z_max", "m") == 0
    assert result.verdict == "fail"


def test_ice_comes_with_a_quarter_of_the_wind():
    result = moscow(1)
    weight, line_load = 44.55 + 6.318 * 1.5 * 3, 0.25 * 78.246 * 1.5
    assert amount(result, "N", "kgf", load="ice_pressure") == close(weight)
    # Under pressure the couple adds to the wind's moment most at the upper inner fixing.
    assert amount(result, "M", "kgf*m", load="ice_pressure") == close(
        0.825 * line_load + weight * 0.025 * 1.5 / 2.6
    )


def test_the_web_is_open_until_its_sizes_are_given():
    assert statuses(moscow(2))["guide_shear"] == statuses(moscow(2))["web_slenderness"] == "open"
    shear = 142.016 + 44.55 * 0.025 / 2.2
    assert amount(moscow(2), "A_req", "cm^2") == close(1.5 * shear / 795)
    result = moscow(2, **WEB)
    assert amount(result, "tau", "kgf/cm^2", **SUCTION) == close(1.5 * shear)
    assert amount(result, "lambda_u") == close(61.513)
    assert result.verdict == "pass"
    assert statuses(moscow(2, h_w="62 mm", t_w="1 mm"))["web_slenderness"] == "fail"
    assert statuses(moscow(2, h_w="20 mm", t_w="1 mm"))["guide_shear"] == "fail"


def test_the_makers_limit_only_warns():
    # The suction is 258.6 kgf/m², between the maker's 251.4 and the allowable 313.7.
    result = moscow(3, mode="check", zone="corner", wind_region="III", **WEB)
    assert amount(result, "z_max", "m") == 75
    assert statuses(result)["maker_limit"] == "warning"
    assert result.verdict == "pass"


@pytest.mark.parametrize(
    "inputs", [{"B": "1400 mm"}, {"L_1": "2000 mm"}, {"a_p": "150 mm"}, {"W": "5 cm^3"}]
)
def test_the_makers_limit_needs_the_makers_guide(inputs):
    assert "maker_limit" not in statuses(moscow(2, **inputs))


def test_an_entered_height_factor_leaves_out_the_search():
    assert "z_max" not in set(moscow(2, mode="check", k_z=2.5).values.name)


def test_todays_loads():
    result = project("office").evaluate(wind_region="III", h="75 m", ice_region="III")
    assert amount(result, "w", "kPa", zone="corner", **SUCTION) == close(2.8270, rel=2e-5)
    assert amount(result, "w", "kPa", zone="corner", load="pressure") == close(
        2.8270 * 1.2 / 2.2, rel=2e-5
    )
    assert amount(result, "i", "kPa") == close(0.1748, rel=1e-4)
    assert amount(result, "q_w", "kN/m", zone="corner", load="ice_suction") == close(
        0.6 * 2.8270 * 1.5, rel=2e-5
    )
    assert amount(result, "f", "m", zone="corner") == close(
        0.005354 * 2827.0 / 1.4 * 1.5 / (7e9 * 9.80665 * 13.3e-8), rel=2e-4
    )


def test_todays_loads_accept_terrain_c():
    result = project("office").evaluate(terrain="C", h="40 m")
    assert amount(result, "w", "kPa", zone="typical", **SUCTION) == close(
        0.3 * 0.8 * 2.26 * 1.2 * 1.4
    )


def test_verdicts():
    assert project("office").evaluate().verdict == "pass"
    assert project("range").evaluate().verdict == "none"


OWN_PROFILE = """
format = 1
method = "aluminium-frame"

[inputs]
norms = "SNiP-85"
wind_region = "I"
terrain = "B"
z_e = "70 m"
scheme = 1
B = "1500 mm"
profile = "own"

[[rows.profiles]]
profile = "own"
A = "9 cm^2"
J = "80 cm^4"
W = "18 cm^3"
g_guide = "2.4 kgf/m"
h_w = "80 mm"
t_w = "2 mm"
"""


def test_a_project_adds_a_profile(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text(OWN_PROFILE, encoding="utf-8")
    result = calc.load(path).evaluate()
    weight = 1.1 * 8.4 * 4.5 + 1.05 * 2.4 * 3
    moment = 0.825 * 156.492 * 1.5 - weight * 0.025 * 1.1 / 2.6
    assert amount(result, "sigma", "kgf/cm^2", zone="corner", **SUCTION) == close(
        weight / 9 + 100 * moment / 18
    )
    assert amount(result, "lambda_w") == close(40)
    assert result.verdict == "pass"


@cache
def cells(**inputs):
    """The range tables' cells, by scheme, spacing, region, zone and height."""
    table = project("range").sweep(
        {}, show=["w_suction", "w_pressure", "w_u", "maker_limit"], mode="cell", **inputs
    )
    return {
        (r["scheme"], r["B [mm]"], r["wind_region"], r["zone"], r["z_e [m]"]): r
        for r in table.to_dict("records")
    }


def cell(row):
    return cells()[
        int(row.get("scheme", 3)),
        int(row.get("B [mm]", 1000)),
        row["wind_region"],
        row["zone"],
        int(row["z_e [m]"]),
    ]


def test_table_2_of_cladding_weights():
    result = project("range").evaluate()
    for row in data_rows("aluminium-frame/table_2.csv"):
        assert amount(result, "g_d", row["unit"], B=f"{row['B [mm]']} mm") == close(
            row["recomputed"]
        )


def test_table_5_of_wind_loads():
    rows = data_rows("aluminium-frame/table_5.csv")
    found = [
        cell(r)["w_pressure [kPa]"] if float(r["c_p"]) > 0 else -cell(r)["w_suction [kPa]"]
        for r in rows
    ]
    assert found == [close(float(r["recomputed"]) * KGF_M2) for r in rows]


def test_table_9_of_ice_loads():
    result = project("range").evaluate(
        ice_region=["I", "II", "III", "IV", "V"], z_e=["50 m", "75 m"]
    )
    for row in data_rows("aluminium-frame/table_9.csv"):
        assert amount(
            result, "i", row["unit"], ice_region=row["ice_region"], z_e=f"{row['z_e [m]']} m"
        ) == close(row["recomputed"])


@pytest.mark.parametrize("number", range(1, 20, 2))
def test_the_range_tables(number):
    rows = data_rows(f"aluminium-frame/table_1_{number:02}.csv")
    assert len(rows) == 168
    assert [{"incomplete": "+", "fail": "-"}[cell(r)["verdict"]] for r in rows] == [
        r["recomputed"] for r in rows
    ]
    assert ["+" if cell(r)["maker_limit"] else "-" for r in rows] == [r["printed"] for r in rows]


@pytest.mark.parametrize(
    ("scheme", "allowed", "stricter"),
    [
        (1, [67.0, 53.6], [2, 0]),
        (2, [393.4, 314.4, 261.7, 217.7, 195.7, 156.1], [4, 20, 30, 45, 49, 61]),
        (3, [471.0, 376.6, 313.7, 261.2, 235.0, 187.7], [3, 7, 19, 30, 40, 49]),
        (4, [568.2, 453.9, 377.6, 314.0, 282.2, 224.8], [0, 0, 0, 3, 8, 15]),
    ],
)
def test_all_twenty_tables_against_the_makers(scheme, allowed, stricter):
    for spacing, w_u, count in zip(
        [1000, 1250, 1500, 1800, 2000, 2500], allowed, stricter, strict=False
    ):
        table = [r for key, r in cells().items() if key[:2] == (scheme, spacing)]
        assert {round(r["w_u [kPa]"] / KGF_M2, 1) for r in table} == {w_u}
        assert (
            source_cells(r for r in table if r["verdict"] != "fail" and not r["maker_limit"])
            == count
        )


def source_cells(rows):
    """The source prints the typical zone twice, for pressure and for suction."""
    return sum(2 if row["zone"] == "typical" else 1 for row in rows)


def test_deflection_fails_ten_cells_that_the_maker_allows():
    lost = [r for key, r in cells(check_f=True).items() if r["verdict"] != cells()[key]["verdict"]]
    assert source_cells(r for r in lost if r["maker_limit"]) == 10


@pytest.mark.parametrize(
    ("name", "inputs", "named"),
    [
        ("moscow-2", {"z_e": "76 m"}, "до 75"),
        ("moscow-2", {"terrain": "C"}, "типов A и B"),
        ("moscow-2", {"a": "150 mm"}, "a = 150 mm"),
        ("moscow-4", {"a_p": "435 mm"}, "a_p = 435 mm"),
        ("moscow-2", {"e": "-5 mm"}, "e = -5 mm"),
        ("moscow-2", {"scheme": 5}, "scheme"),
        ("moscow-2", {"profile": "A-2"}, "profile"),
        ("moscow-2", {"h_w": "50 mm"}, "задают вместе"),
        ("moscow-2", {"h_w": "100 mm", "t_w": "5 mm"}, "Площадь стенки"),
        ("moscow-2", {"R_y": "1325 MPa"}, "R_y"),
        ("office", {"B": "600 mm"}, "g_clad"),
        ("office", {"h": "90 m", "z": "10 m"}, "здания высотой до 75"),
        ("range", {"z_e": ["70 m", "90 m"]}, "до 80"),
        ("range", {"b_ice": "10 mm"}, "гололёдным районом"),
    ],
)
def test_refused_inputs(name, inputs, named):
    with pytest.raises(calc.CalcError, match=named):
        project(name).evaluate(**inputs)


# Worked in kgf and m. No factor is 1 and no size is a default, so each of them shows.
PINNED = {"wind_region": "III", "terrain": "B", "z_e": "40 m", "ice_region": "III", "B": "1250 mm"}
PINNED |= {"g_clad": "12 kgf/m^2", "e": "70 mm", "gamma_f": 1.5, "gamma_n": 1.1, "n_f": 250}
PINNED |= {"h_w": "60 mm", "t_w": "1.8 mm", "R_y": "1250 kgf/cm^2", "E": "710000 kgf/cm^2"}
OWN_SIZES = {"L_1": "1100 mm", "a": "310 mm", "a_p": "170 mm"}
OLD, NEW = {"norms": "SNiP-85"}, {"norms": "SP20-2016", "nu": 0.9}
VARIANTS = [
    *(OLD | OWN_SIZES | {"scheme": n, "zone": "typical"} for n in (1, 2, 3, 4)),
    *(NEW | OWN_SIZES | {"scheme": n, "zone": "corner"} for n in (1, 2, 3, 4)),
    NEW | OWN_SIZES | {"scheme": 2, "zone": "typical", "check_f": "false"},
    OLD | {"scheme": 3, "zone": "corner"},
]


def loads_by_hand(norms, zone):
    """Design suction and pressure, the suction that bends, the design ice, and the wind's share with it."""
    ice = 0.010 * 1.5 * 0.6 * 900
    if norms == "SNiP-85":
        c_p = {"typical": 1.1, "corner": 2.0}[zone]
        return 1.5 * 38 * 2.04 * c_p, 1.5 * 38 * 2.04, 38 * 1.10 * c_p, 1.3 * ice, 0.25
    peak, c_p = 380 / 9.80665 * 1.10 * (1 + 0.80) * 0.9, {"typical": 1.2, "corner": 2.2}[zone]
    return 1.5 * peak * c_p, 1.5 * peak * 1.2, peak * c_p, 1.8 * ice * 9.81 / 9.80665, 0.6


def layout_by_hand(scheme, span, a, a_p):
    """The guide's length, its supports, and the length that each fixing collects, by its place."""
    spans = max(scheme - 1, 1)
    length = spans * span + 2 * a
    upper = {2: [a - a_p, a + a_p], 4: [a + a_p, a + span - a_p, a + span + a_p]}
    places = upper.get(scheme, [a, length / 2 - a_p])
    places = [*places, *(length - x for x in reversed(places))]
    edges = [0, *((x + y) / 2 for x, y in pairwise(places)), length]
    return length, a + span * np.arange(spans + 1), dict(zip(places, np.diff(edges), strict=True))


def beam_by_hand(supports, forces, couple):
    """The greatest moment, shear and EJ-fold deflection between the supports, by Macaulay's method."""
    places, top = np.array([*forces, *supports]), supports[0]

    def terms(x, power):
        """Of the forces, the reactions and the couple: in the moment at 1, in the deflection at 3."""
        of_forces = -(np.maximum(x - places, 0) ** power) / factorial(power)
        return [*of_forces, -int(x > top) * (x - top) ** (power - 1) / factorial(power - 1)]

    def row(x, power):
        return np.array([*terms(x, power), *([x, 1] if power == 3 else [0, 0])])

    # Beyond the end there is no moment, and on the supports no deflection.
    rows = np.array([row(10, 1), row(11, 1), *(row(x, 3) for x in supports)])
    values = np.array([*forces.values(), *(0 * supports), couple, 0, 0])
    unknown = [*range(len(forces), len(places)), -2, -1]
    values[unknown] = np.linalg.solve(rows[:, unknown], -rows @ values)
    sides = [x + side for x in places for side in (-1e-10, 1e-10)]
    along = np.linspace(top, supports[-1], 4001)
    return (
        max(abs(row(x, 1) @ values) for x in sides),
        max(abs(values[: len(places)][places < x].sum()) for x in sides),
        max(abs(row(x, 3) @ values) for x in along) if not couple else None,
    )


def utilisations_by_hand(variant):
    suction, pressure, bending, ice, share = loads_by_hand(variant["norms"], variant["zone"])
    span, a, a_p = (1.1, 0.31, 0.17) if "L_1" in variant else (1.3, 0.2, 0.2)
    length, supports, collected = layout_by_hand(variant["scheme"], span, a, a_p)
    weight = (1.1 * 12 * 1.25 + 1.05 * 1.1) * length
    iced = weight + ice * 1.25 * length

    def beam(wind, couple):
        return beam_by_hand(supports, {x: wind * 1.25 * t for x, t in collected.items()}, couple)

    expected = {
        "web_slenderness": 60 / 1.8 / (75 * (1 - 95 * 1250 / 710000)),
        "guide_deflection": beam(bending, 0)[2] / (7.1e9 * 13.3e-8) / (span / 250),
    }
    for load, wind, axial in [
        ("suction", suction, weight),
        ("pressure", -pressure, weight),
        ("ice_suction", share * suction, iced),
        ("ice_pressure", -share * pressure, iced),
    ]:
        moment, shear, _ = beam(wind, axial * 0.07)
        expected["guide_strength", load] = 1.1 * (axial / 4.6e-4 + moment / 4.17e-6) / 1250e4
        expected["guide_shear", load] = 1.1 * 1.5 * shear / (0.06 * 0.0018) / (0.6 * 1250e4)
    return expected | ({} if "L_1" in variant else {"maker_limit": suction / 319.0})


def pinned(folder, variant):
    path = project_of(folder, "aluminium-frame", PINNED | variant | {"mode": "cell"})
    return calc.load(path).evaluate()


@pytest.mark.parametrize("variant", VARIANTS, ids="{0[norms]}-{0[scheme]}-{0[zone]}".format)
def test_every_utilisation_by_hand(tmp_path, variant):
    assert_utilisations(pinned(tmp_path, variant), utilisations_by_hand(variant))


def test_no_check_is_left_unpinned(tmp_path):
    assert unpinned([pinned(tmp_path, variant) for variant in VARIANTS]) == []

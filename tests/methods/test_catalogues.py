"""Holds the built-in tables to physics, to the norms and to each other, so that a slipped digit shows.

Where a source is itself at odds with physics, the row is named here with the reason.
"""

import csv
import math
import re
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, close, data_rows

STEEL, ALUMINIUM = 0.785, 0.27  # kgf/m for a cm² of section


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


@cache
def table(name):
    """The rows of `method/table`, keyed by their headings without the units."""
    method, stem = name.split("/")
    path = ROOT / "report_src" / method / "tables" / f"{stem}.csv"
    head, *rows = (
        csv.reader(path.read_text("utf-8").splitlines()) if path.exists() else typed_tables()[name]
    )
    return [{k.split(" [")[0]: cell(v) for k, v in zip(head, row, strict=True)} for row in rows]


@cache
def typed_tables():
    """The cells of each table that is typed in a chapter, by `method/table`."""
    found = {}
    for path in (ROOT / "report_src").glob("*/*.md"):
        for name, body in re.findall(r"\{lookup\} (\w+)\n([^`]*)", path.read_text("utf-8")):
            if lines := re.findall(r"^\| (.*) \|$", body, re.MULTILINE):
                cells = [[text.strip() for text in line.split("|")] for line in lines]
                found[f"{path.parent.name}/{name}"] = cells
    return found


def column(name, key, value, **where):
    """One column by another, in the rows that have the given values."""
    return {row[key]: row[value] for row in table(name) if where.items() <= row.items()}


def each_row(name):
    rows = table(name)
    return pytest.mark.parametrize("row", rows, ids=[str(next(iter(r.values()))) for r in rows])


def rises(values):
    return all(a < b for a, b in pairwise(values))


# Wind and ice. The numbers are those of СП 20.13330.2016, tables 11.1 to 11.4, 12.1 and 12.3.

HEIGHTS = (5, 10, 20, 40, 60, 80, 100, 150, 200, 250, 300)
K = {
    "A": (0.75, 1.00, 1.25, 1.50, 1.70, 1.85, 2.00, 2.25, 2.45, 2.65, 2.75),
    "B": (0.50, 0.65, 0.85, 1.10, 1.30, 1.45, 1.60, 1.90, 2.10, 2.30, 2.50),
    "C": (0.40, 0.40, 0.55, 0.80, 1.00, 1.15, 1.25, 1.55, 1.80, 2.00, 2.20),
}
ZETA = {
    "A": (0.85, 0.76, 0.69, 0.62, 0.58, 0.56, 0.54, 0.51, 0.49, 0.47, 0.46),
    "B": (1.22, 1.06, 0.92, 0.80, 0.74, 0.70, 0.67, 0.62, 0.58, 0.56, 0.54),
    "C": (1.78, 1.78, 1.50, 1.26, 1.14, 1.06, 1.00, 0.90, 0.84, 0.80, 0.76),
}
POWER_LAW = {"A": (0.15, 1.00, 0.76), "B": (0.20, 0.65, 1.06), "C": (0.25, 0.40, 1.78)}
W_0 = {"Ia": 0.17, "I": 0.23, "II": 0.3, "III": 0.38, "IV": 0.48, "V": 0.6, "VI": 0.73, "VII": 0.85}
WIND_HEIGHTS = ["common/wind_height", "steel-frame/wind_height_2011"]


def power_law(terrain, z):
    """k and ζ. They stop changing at the top of the boundary layer, and below 10 m in a city."""
    alpha, k_10, zeta_10 = POWER_LAW[terrain]
    ratio = min(max(z / 10, terrain == "C"), (2.75 / k_10) ** (0.5 / alpha))
    return k_10 * ratio ** (2 * alpha), zeta_10 * ratio**-alpha


@pytest.mark.parametrize("name", WIND_HEIGHTS)
def test_wind_factors_follow_the_power_law(name):
    for row in table(name):
        k, zeta = power_law(row["terrain"], row["z_e"])
        is_low = (row["terrain"], row["z_e"]) == (
            "A",
            5,
        )  # the norm has 0.75 where the law gives 0.81
        assert row["k_z"] == close(k, 0.08 if is_low else 0.035), row
        assert row["zeta"] == close(zeta, 0.03), row


@pytest.mark.parametrize("terrain", "ABC")
@pytest.mark.parametrize("name", WIND_HEIGHTS)
def test_wind_factors_are_the_norms(name, terrain):
    for heading, norm in ("k_z", K), ("zeta", ZETA):
        ours = column(name, "z_e", heading, terrain=terrain)
        assert {z: v for z, v in ours.items() if z <= 300} == dict(
            zip(HEIGHTS, norm[terrain], strict=True)
        )


def test_the_power_law_is_the_norms():
    rows = table("telescopic-frame/power_law")
    assert {r["terrain"]: (r["alpha"], r["k_10"], r["zeta_10"]) for r in rows} == POWER_LAW


@pytest.mark.parametrize("terrain", "AB")
def test_the_mean_wind_of_1985_is_todays(terrain):
    ours = column("aluminium-frame/mean_height_85", "z_e", "k_m", terrain=terrain)
    assert ours == dict(zip(HEIGHTS[:6], K[terrain], strict=False))


def test_the_makers_factor_is_the_power_law_with_its_gusts():
    for row in table("aluminium-frame/wind_height_85"):
        k, zeta = power_law(row["terrain"], row["z_e"])
        assert row["k_z"] == close(k * (1 + zeta), 0.006), row


def test_wind_pressures_are_the_norms():
    assert column("common/wind_pressure", "wind_region", "w_0") == W_0
    for name in "steel-frame/wind_pressure_2011", "aluminium-frame/wind_pressure_85":
        # Both sources take 1 kPa for 100 kgf/m², which is 2 % low.
        assert column(name, "wind_region", "w_0") == {k: round(100 * w) for k, w in W_0.items()}


def test_pressure_coefficients():
    def pairs(name):
        return {row["zone"]: (row["pressure"], row["suction"]) for row in table(name)}

    assert pairs("common/peak_coefficients") == {"typical": (1.2, 1.2), "corner": (1.2, 2.2)}
    assert pairs("aluminium-frame/coefficients_85") == {"typical": (1, 1.1), "corner": (1, 2)}


def test_ice_is_the_norms():
    by_height = {5: 0.8, 10: 1, 20: 1.2, 30: 1.4, 50: 1.6, 70: 1.8, 100: 2}
    assert column("common/ice_height", "z_e", "k_ice") == by_height
    by_region = {"I": 3, "II": 5, "III": 10, "IV": 15, "V": 20}
    assert column("common/ice_thickness", "ice_region", "b_ice") == by_region
    bounds = column("common/ice_thickness", "ice_region", "lower_bound")
    assert [region for region, bound in bounds.items() if bound == "true"] == ["I", "V"]


# Beams of equal spans under a uniform load, with q = l = EJ = 1.


def beam_factors(spans, fixed=False):
    """By the equation of three moments. `f_middle` is at the middle of a span, `f` the greatest."""
    moments = np.full(spans + 1, 1 / 12 if fixed else 0.0)
    if spans > 1:
        inner = 4 * np.eye(spans - 1) + np.eye(spans - 1, k=1) + np.eye(spans - 1, k=-1)
        moments[1:-1] = np.linalg.solve(inner, np.full(spans - 1, 0.5))
    left, right, x = moments[:-1, None], moments[1:, None], np.linspace(0, 1, 1001)
    sagging = x * (1 - x) / 2 - left * (1 - x) - right * x
    deflection = x * (1 - x) * ((1 + x - x**2) / 24 - left * (2 - x) / 6 - right * (1 + x) / 6)
    shift = np.diff(moments)
    reactions = np.append(0.5 - shift, 0) + np.append(0, 0.5 + shift)
    return {
        "k_sup": moments.max(),
        "k_span": sagging.max(),
        "k_N": reactions.max(),
        "f": deflection.max(),
        "f_middle": deflection[:, 500].max(),
    }


@each_row("steel-frame/schemes")
def test_a_schemes_factors_are_a_beams(row):
    beam = beam_factors(int(row["spans"]), row["ends"] == "fixed")
    assert row["spans"] == row["scheme"]
    for factor in "k_sup", "k_span", "k_N":
        assert row[factor] == pytest.approx(beam[factor], abs=4e-4), factor
    # The source gives the deflection at mid-span, up to 4 % under the greatest.
    assert row["k_f"] == close(beam["f_middle"], 0.005)
    assert row["k_f"] == close(beam["f"], 0.041)


@each_row("steel-frame/continuity")
def test_a_continuity_factor_is_the_greatest_reaction(row):
    spans = int(row["spans_clad"])
    panels = 2 if spans == 1 else 1  # single spans meet on a guide in pairs
    assert row["k_cont"] == pytest.approx(panels * beam_factors(spans)["k_N"], abs=5e-4)


@each_row("aluminium-frame/schemes")
def test_the_fixings_of_a_scheme_share_its_whole_guide(row):
    span, overhang, offset = row["L_1"], row["a"], 170
    length = row["spans"] * span + 2 * overhang
    points, sections = (
        [other for other in table(name) if other["scheme"] == row["scheme"]]
        for name in ("aluminium-frame/fixings", "aluminium-frame/sections")
    )
    assert length == 3000
    assert [point["point"] for point in points] == list(range(1, int(row["n_points"]) + 1))
    assert [section["section"] for section in sections] == list(
        range(1, int(row["n_sections"]) + 1)
    )
    places = np.array([overhang + p["alpha_1"] * span + p["alpha_2"] * offset for p in points])
    assert places + places[::-1] == pytest.approx(length)
    shares = [p["beta_1"] * overhang + p["beta_2"] * span + p["beta_3"] * offset for p in points]
    assert shares == pytest.approx(np.diff([0, *(places[1:] + places[:-1]) / 2, length]))
    # A moment peaks under a force, and is 0 under the outermost two.
    peaks = sorted({*places, *(overhang + span * np.arange(row["spans"] + 1))})[1:-1]
    assert [overhang + s["alpha_3"] * span + s["alpha_4"] * offset for s in sections] == peaks


# Sections.


def walls(row):
    """The outline with sharp corners, as rectangles: width, and the depths of their two faces, in mm."""
    t, face, depth, lip = row["t"], row["face"], row["depth"], row["lip"]
    webs = 1 if row["shape"] in ("angle", "zed") else 2  # a tee is folded, and its web double
    lips = {"channel": 2 * (lip - t), "hat": 2 * lip, "zed": lip - t}.get(row["shape"], 0)
    return [(face, 0, t), (webs * t, t, depth), (lips, depth - t, depth)]


def outline(row):
    """A, J and W in centimetres."""
    width, near, far = np.array(walls(row)).T / 10
    area, first, second = (np.sum(width * (far**n - near**n)) / n for n in (1, 2, 3))
    centre = first / area
    inertia = second - area * centre**2
    return {"A": area, "J": inertia, "W": inertia / max(centre, row["depth"] / 10 - centre)}


# The catalogue's A, J and W over the outline's, by the start of a profile's key.
OVER_OUTLINE = {
    "TO-65/50": (1, 0.577, 0.575),  # the source's J and W fit no tee of this size; on the safe side
    "ZO-40/20/1.2": (1, 1.08, 1.07),  # more than the outline can give: marked `doubtful`
    "ZO-40/20/1.5": (1.02, 1.15, 1.12),
    "GO2R": (1.06, 1.08, 1.07),  # its two ribs are not in the outline
    "GO": (1, 1, 1),
    "PK1": (1, 1, 1),
    # Rounded corners take a little from the rest, and most from the shallowest.
    "TO": (1, 0.96, 0.96),
    "SO": (0.98, 0.94, 0.93),
    **{f"PO-{face}/20": (0.95, 0.845, 0.87) for face in (50, 60, 65, 80, 100)},
    "PO": (0.98, 0.96, 0.945),
    "PSH": (1, 0.915, 0.95),
}


@each_row("steel-frame/profiles")
def test_a_profile_has_the_properties_of_its_outline(row):
    ratios = next(v for start, v in OVER_OUTLINE.items() if row["profile"].startswith(start))
    for (name, exact), ratio in zip(outline(row).items(), ratios, strict=True):
        assert row[name] == close(ratio * exact, 0.02), name
    assert bool(row["doubtful"]) == (row["W"] > 1.02 * outline(row)["W"] * max(1, ratios[0]))
    assert row["t"] == float(row["profile"][-3:]) == float(row["name"][-3:].replace(",", "."))


@each_row("steel-frame/profiles")
def test_the_walls_of_a_profile_give_its_area_and_inertia(row):
    own = [wall for wall in table("steel-frame/outlines") if wall["profile"] == row["profile"]]
    assert bool(own) != bool(row["ribbed"])
    if own:
        x1, y1, x2, y2 = (np.array([w[k] for w in own]) / 10 for k in ("x1", "y1", "x2", "y2"))
        areas = row["t"] / 10 * np.hypot(x2 - x1, y2 - y1)
        centre = areas @ (y1 + y2) / 2 / areas.sum()
        inertia = areas @ (y1**2 + y1 * y2 + y2**2) / 3 - areas.sum() * centre**2
        ratio = {"TO-65/50/1.2": 0.577, "ZO-40/20/1.5": 1.15}.get(row["profile"], 1)
        assert row["A"] == close(areas.sum(), 0.03)
        assert row["J"] == close(ratio * inertia, 0.09)


def test_the_telescopic_source_has_no_outlines():
    assert table("telescopic-frame/outlines") == []


@each_row("steel-frame/profiles")
def test_a_profile_weighs_what_its_steel_does(row):
    is_rounded_up = row["profile"].startswith("GO2R")  # the source has 1.10 and 1.40
    assert row["g_guide"] == close(STEEL * row["A"], 0.032 if is_rounded_up else 0.007)


# The other sources give no outlines, so their figures are repeated here, beside what laws there are.


def test_the_aluminium_profile():
    (row,) = table("aluminium-frame/profiles")
    # The maker's 1.1 kgf/m is 11 % less than its 4.6 cm² weigh.
    assert row["g_guide"] == close(0.886 * ALUMINIUM * row["A"], 0.01)
    assert [row[name] for name in ("J", "W", "J_y", "W_y")] == [13.3, 4.17, 26.6, 6.6]
    assert_is_a_section(row["A"], row["J"], row["W"])
    assert_is_a_section(row["A"], row["J_y"], row["W_y"])


def assert_is_a_section(area, inertia, modulus):
    """The radius of gyration of a thin-walled section is a half to three quarters of its extreme fibre."""
    assert 0.45 < math.sqrt(inertia / area) / (inertia / modulus) < 0.75


# Widths in cm, and the greater moments of inertia in cm⁴, from the source's table 5.1. The two
# КНс are 7 cm wide, but repeat the row of the 9 cm КР-С, and so are marked `doubtful`.
BRACKETS = {"KR-S": (9, 12.23), "KRU-1R": (9, 12.23), "KRU-2R": (9.2, 15.6)}
BRACKETS |= {"KNS-27": (9, 12.23), "KNS-28/1": (9, 12.23)}


@each_row("steel-frame/brackets")
def test_a_bracket_is_a_ribbed_strip(row):
    (width, inertia), t = BRACKETS[row["bracket"]], row["t_bracket"] / 10
    is_deep_ribbed = row["bracket"] == "KRU-2R"
    assert row["W_strong"] == close(inertia / (width / 2), 0.002)
    assert 1.1 < row["A_bracket"] / (width * t) < 1.22  # the ribs add to the flat strip
    assert (row["A_bracket"], row["W_weak"]) == ((2.24, 0.31) if is_deep_ribbed else (2, 0.17))
    assert_is_a_section(row["A_bracket"], inertia, row["W_strong"])
    assert bool(row["doubtful"]) == row["bracket"].startswith("KNS")
    assert row["t_bracket"] == 2
    assert row["y_1"] == (width / 2 if row["doubtful"] else 0.24 if is_deep_ribbed else 0.22)


def test_the_angle_is_a_strip_of_62_by_2_mm():
    (row,) = table("steel-frame/angles")
    assert row["W_strong_angle"] == close(0.2 * 6.2**2 / 6, 0.002)
    assert row["W_weak_angle"] == close(6.2 * 0.2**2 / 6, 0.002)


@each_row("telescopic-frame/profiles")
def test_a_telescopic_guide(row):
    printed = {
        "P1": [1.2, 184.2, 31205.7, 1543.62],
        "P2": [1.2, 205.6, 40189.1, 2090.13],
        "P3": [2, 259.7, 36158.6, 1637.11],
    }
    assert [row[name] for name in "tAJW"] == printed[row["profile"]]
    assert_is_a_section(row["A"], row["J"], row["W"])
    if row["S_x"]:
        assert depth(row["A"], row["J"], row["W"], row["S_x"]) == close(35, 0.001)


def depth(area, inertia, modulus, moment):
    """This source's S is the whole area's moment about one edge, not half a section's: it overstates shear.

    W is at the other edge, so the two distances make the depth, a whole number of millimetres.
    """
    return moment / area + inertia / modulus


def test_the_telescopic_bracket_and_its_insert():
    (bracket,), (insert,) = table("telescopic-frame/brackets"), table("telescopic-frame/inserts")
    wall, *section = (bracket[f"{name}_bracket"] for name in "tAJWS")
    assert (wall, section[0]) == (1.2, 146.4)
    assert_is_a_section(*section[:3])
    assert depth(*section) == close(43, 0.001)
    assert list(insert.values())[2:] == [1.2, 168, 999.4, 93.12, 602.2]


# Materials and fasteners.

# Yield and tensile strengths in kgf/cm², from the source's table 2.1.
STRENGTHS = {
    "AISI430": (2650, 4600),
    "AISI321": (2250, 5300),
    "AISI304": (2100, 5250),
    "12Kh15G9ND": (2850, 6100),
    "12Kh18N10T": (2100, 5400),
    "08Kh18N10T": (2200, 5600),
    "08ps": (2300, 3400),
}
HIGH_BEARING = {"AISI321": 1.46, "08ps": 1.41}  # the source's R_bp over R_un; the others have 1.3


@each_row("steel-frame/steels")
def test_a_steels_resistances_follow_from_its_strengths(row):
    yielding, tensile = STRENGTHS[row["steel"]]
    assert row["R_yn"] == yielding
    assert 1.015 <= yielding / row["R_y"] <= 1.065
    assert row["R_s"] == pytest.approx(0.58 * row["R_y"], abs=50)  # rounded to 50
    assert row["R_bp"] == close(HIGH_BEARING.get(row["steel"], 1.315) * tensile, 0.03)


def test_both_frames_have_the_galvanised_steel_of_the_norm():
    """СП 260.1325800.2016, table 6.2, gives steels ХП and ПК 230, 300 and 225 MPa."""
    (row,) = table("telescopic-frame/steels")
    assert (row["R_yn"], row["gamma_m"], row["rho_steel"]) == (230, 1.05, 7850)
    assert 0.98 * 300 <= row["R_un"] <= 300
    assert 0.97 * 206_000 <= row["E"] <= 206_000
    in_megapascals = column("steel-frame/steels", "steel", "R_y")["08ps"] * 0.0980665
    assert 0.98 * 225 <= in_megapascals <= 225


def test_rivets_shear_at_one_stress():
    (rivet,) = table("telescopic-frame/rivets")
    # The steel frame's source breaks a 4 mm rivet at 2700 N in shear and 3500 N in tension.
    area = math.pi * 4**2 / 4
    assert rivet["R_sn_rivet"] == close(2700 / area, 0.005)
    assert 0.9 * 3500 <= rivet["R_tn_rivet"] * area <= 3500
    assert column("steel-frame/rivets", "d_rivet", "N_rs") == {4: 2700 / 1.25, 4.8: 4000 / 1.25}


def test_a_concretes_cube_strength_is_in_its_name():
    for row in table("telescopic-frame/concretes"):
        assert row["f_ck_cube"] == int(row["concrete"].partition("/")[2])


def test_the_anchor_is_an_m10_of_class_8_8():
    (row,) = table("telescopic-frame/anchors")
    assert (row["f_uk"], row["f_yk"]) == (800, 0.8 * 800)
    assert row["A_thread"] == close(math.pi / 4 * (10 - 0.9382 * 1.5) ** 2, 0.001)
    assert row["A_cone"] == 41.3
    # The cone in cracked concrete of 25 MPa, and the steel's shear, as ETAG 001 has them.
    assert row["N0_Rd_c"] == close(7.2 * 25**0.5 * row["h_ef"] ** 1.5 / 1.5 / 1000, 0.005)
    assert row["V_Rd_s"] <= 0.5 * row["A_thread"] * row["f_uk"] / 1.25 / 1000
    tested = {"h_hole": 80, "t_fix_min": 2, "N0_Rd_p": 6, "V0_Rd_c": 2.8, "V_Rd_s": 16, "c_min": 55}
    assert tested.items() <= row.items()


# Results of tests obey no formula, only an order. They are held to their sources' figures as well.


def test_anchors_in_cellular_concrete_gain_with_its_grade():
    def by_grade(heading):
        return {k: v for k, v in column("cellular-concrete/anchors", "grade", heading).items() if v}

    for grade, capacity in by_grade("V_0_cylinder").items():
        assert capacity == close(9.9 * grade, 0.035)
    for grade, capacity in by_grade("V_0_cone").items():
        assert capacity == close(1.22 * by_grade("V_0_cylinder")[grade], 0.025)
    assert by_grade("K_shear") == {35: 11.2e-5, 50: 10.5e-5, 75: 9.7e-5}


def test_dowels_gain_with_their_diameter_and_the_edge_distance():
    rows = table("cellular-concrete/dowels")
    assert [(r["d"], r["d_frame_min"]) for r in rows] == [
        *((10, 8), (14, 8), (16, 8), (20, 12), (25, 12), (25, 8), (28, 8))
    ]
    assert [r["V_0_c100"] for r in rows] == [150, 200, 300, 450, 550, 700, 900]
    assert [r["V_0_c120"] - r["V_0_c100"] for r in rows] == [0, 0, 50, 50, 85, 100, 50]


def test_a_tie_is_as_weak_as_its_weakest_detail():
    ends = {
        "weld_straight": (1, 0.9),
        "weld_bent": (1, 0.3),
        "tightened": (1, 1),
        "bent_dry": (0.7, 0.03),
    }
    joints = {
        "one_piece": (1, 1),
        "weld_inline": (1, 0.9),
        "weld_angled": (0.9, 0.3),
        "hooked": (0.3, 0.08),
    }
    for row in table("cellular-concrete/ties"):
        (k_end, m_end), (k_joint, m_joint) = ends[row["tie_end"]], joints[row["tie_joint"]]
        assert row["k_tie"] == pytest.approx(k_end * k_joint, abs=0.025), row
        assert row["m_tie"] == min(m_end, m_joint), row


def test_the_cladding_is_as_it_was_tested():
    (panel,), name = table("cladding/panels"), "cladding/fixings"
    assert (panel["b_p"], panel["M_u"]) == (455, 47.3)
    assert [[r[k] for k in ("screws", "N_u", "w_loc0", "w_fix0")] for r in table(name)] == [
        [0, None, 0.9803, 1.092],
        [1, 2230, None, None],
        [0, None, 1.161, 1.6345],
        [1, 2741, None, None],
        [2, 4461, None, None],
    ]


def test_cassettes_weigh_what_the_maker_prints_less_its_load_factor():
    weights = column("aluminium-frame/cladding_weight", "B", "g_clad")
    printed = {
        float(r["B [mm]"]): float(r["printed"]) for r in data_rows("aluminium-frame/table_2.csv")
    }
    assert {width: 1.1 * weight for width, weight in weights.items()} == pytest.approx(
        printed, abs=0.1
    )


def test_the_makers_limits_fall_with_the_width_and_rise_with_the_supports():
    """The method's own tests hold each limit to the signs that the maker prints."""
    rows = table("aluminium-frame/published_limits")
    for scheme in {row["scheme"] for row in rows}:
        limits = column("aluminium-frame/published_limits", "B", "w_pub", scheme=scheme)
        assert rises([-width * limit for width, limit in limits.items()]), scheme
    for width in {row["B"] for row in rows}:
        assert rises(
            column("aluminium-frame/published_limits", "scheme", "w_pub", B=width).values()
        )


TESTED_IN_TEST_FACADE_TABLES = [
    *("facade/anchors", "facade/brackets", "facade/claddings", "facade/continuity"),
    *("facade/extenders", "facade/materials", "facade/power_law", "facade/profiles"),
    *("facade/responsibility", "common/concretes", "common/tolerance"),
]


def test_no_table_is_left_out():
    tables = (ROOT / "report_src").glob("*/tables/*.csv")
    source = Path(__file__).read_text(encoding="utf-8")
    names = [f"{path.parts[-3]}/{path.stem}" for path in tables] + list(typed_tables())
    assert [name for name in names if f'"{name}"' not in source] == []

from functools import cache

import pytest
from pinning import assert_utilisations, project_of, unpinned
from support import PROJECTS, amount, case_of, close, data_rows, statuses

import calc

FIGURES = data_rows("cladding/figures.csv")
HEIGHTS = data_rows("cladding/z_max.csv")
WIND = data_rows("cladding/wind.csv")
FIXING_OF_TABLE = dict(enumerate(["I", "II", "III", "IV", "V", "II", "IV", "V"], start=1))
SITE = {"h": "60 m", "d": "20 m", "z": "30 m", "B": "600 mm"}


@cache
def project(name):
    return calc.load(PROJECTS / f"cladding-{name}.toml")


@cache
def example(name, **inputs):
    return project(name).evaluate(**inputs)


def source_example(name):
    if name == "wind_75":
        return example("wind-75")
    return example("range", fixing=FIXING_OF_TABLE[int(name.removeprefix("table_"))])


@pytest.mark.parametrize("row", FIGURES, ids=lambda r: f"{r['example']}-{r['name']}")
def test_the_sources_figures_recomputed(row):
    case = case_of(row["case"])
    name = row["name"] + ("_winter" if case.pop("season", "") else "")
    unit = "" if row["unit"] == "-" else row["unit"]
    # A test result has nothing to be recomputed from, and stands as printed.
    expected = row["printed"] if row["status"] == "unrecoverable" else row["recomputed"]
    assert amount(source_example(row["example"]), name, unit, **case) == close(expected)


@pytest.mark.parametrize("fixing", sorted({row["fixing"] for row in HEIGHTS}))
def test_the_published_heights_as_values_and_as_the_notes_table(fixing):
    result = example("range", fixing=fixing)
    table = project("range").sweep({}, greatest={"z_e": "5:75:5"}, fixing=fixing)
    swept = table.set_index(["wind_region", "zone", "B [mm]"])["z_e [m]"].fillna(0).to_dict()
    for row in (row for row in HEIGHTS if row["fixing"] == fixing):
        region, zone, spacing = row["wind_region"], row["zone"], int(row["B [mm]"])
        found = amount(result, "z_max", "m", wind_region=region, zone=zone, B=f"{spacing} mm")
        assert found == swept[region, zone, spacing] == float(row["recomputed"]), row


@pytest.mark.parametrize(("region", "z_max"), [("IV", 55), ("VII", 5)])
def test_the_two_wrong_cells_of_the_sources_table_7(region, z_max):
    assert (
        amount(
            example("range", fixing="IV"),
            "z_max",
            "m",
            wind_region=region,
            zone="corner",
            B="450 mm",
        )
        == z_max
    )


def test_the_published_wind_table():
    heights = sorted({int(row["z_e [m]"]) for row in WIND})
    table = project("wind-table").sweep({"z_e": heights, "sign": None}, show=["w"])
    w = table.set_index(["wind_region", "z_e [m]", "zone", "sign"])["w [kPa]"].to_dict()
    for row in WIND:
        assert 100 * w[row["wind_region"], int(row["z_e [m]"]), row["zone"], row["sign"]] == close(
            row["recomputed"]
        ), row


@pytest.mark.parametrize(
    ("terrain", "z_e", "sign", "w"),
    [
        (
            "A",
            "20 m",
            "minus",
            230 * 1.25 * 1.69 * 2.2 * 1.4,
        ),  # the source misprints it as 145 daPa
        ("C", "150 m", "minus", 230 * 1.55 * 1.90 * 2.2 * 1.4),
        ("B", "2 m", "minus", 230 * 0.50 * 2.22 * 2.2 * 1.4),
        ("B", "10 m", "plus", 230 * 0.65 * 2.06 * 1.2 * 1.4),
    ],
)
def test_corner_wind_by_hand(terrain, z_e, sign, w):
    result = example("wind-table", terrain=terrain, z_e=z_e, sign=sign)
    assert amount(result, "w", "Pa", wind_region="I", zone="corner") == close(w)


LOCAL, BENDING = "местная прочность", "изгиб панели"


@pytest.mark.parametrize(
    ("fixing", "pressures", "limits"),
    [
        ("I", [980.3] * 3, [LOCAL] * 3),
        ("II", [1993.9, 2658.6, 3987.8], [LOCAL] * 3),
        ("III", [1161.0] * 3, [LOCAL] * 3),
        ("IV", [2310.1, 3267.8, 4901.6], [BENDING, LOCAL, LOCAL]),
        ("V", [2310.1, 4106.9, 7977.5], [BENDING, BENDING, LOCAL]),
    ],
)
def test_allowable_pressure_and_its_limit(fixing, pressures, limits):
    result = example("range", fixing=fixing)
    for spacing, w_u, limit in zip(("600 mm", "450 mm", "300 mm"), pressures, limits, strict=True):
        assert amount(result, "w_u", "Pa", B=spacing) == pytest.approx(w_u, abs=0.05)
        assert result.value("limit", B=spacing) == limit


@pytest.mark.parametrize(
    ("zone", "w", "eta", "z_max", "local"),
    [("typical", 1157.7, 0.581, 75, "pass"), ("corner", 2122.5, 1.064, 20, "fail")],
)
def test_a_building(zone, w, eta, z_max, local):
    result = example("building", zone=zone, **SITE)
    assert amount(result, "z_e", "m") == 30
    assert amount(result, "l_fetch", "m") == 1800
    assert amount(result, "w", "Pa") == pytest.approx(w, abs=0.05)
    assert amount(result, "eta") == pytest.approx(eta, abs=5e-4)
    assert amount(result, "z_max", "m") == z_max
    assert statuses(result) == {"local": local, "bending": "pass", "frame": "pass"}


@pytest.mark.parametrize(
    ("h", "d", "z", "z_e", "l_fetch"),
    [
        (20, 30, 5, 20, 600),
        (50, 30, 20, 50, 1500),
        (50, 30, 19, 30, 1500),
        (90, 30, 60, 90, 2000),
        (90, 30, 45, 45, 2000),
        (90, 30, 9, 30, 2000),
    ],
)
def test_equivalent_height(h, d, z, z_e, l_fetch):
    result = example("building", h=f"{h} m", d=f"{d} m", z=f"{z} m")
    assert (amount(result, "z_e", "m"), amount(result, "l_fetch", "m")) == (z_e, l_fetch)
    assert result["above_75"] == (h > 75)


def test_only_a_fixing_without_screws_has_a_check_of_its_own():
    assert statuses(example("wind-75")) == {"local": "pass", "bending": "pass"}
    # In the corner, w = 1285 Pa at 30 m lies between w_loc = 1161 Pa and w_fix = 1634.5 Pa.
    assert statuses(example("wind-75", fixing="III", z_e="30 m")) == {
        "local": "fail",
        "fixing_strength": "pass",
        "bending": "pass",
    }
    assert statuses(example("wind-75", fixing="III"))["fixing_strength"] == "fail"


def test_a_weak_frame_fails_and_leaves_the_greatest_height_alone():
    result = example("wind-75", w_frame="1900 Pa")
    assert statuses(result) == {"local": "pass", "bending": "pass", "frame": "fail"}
    assert amount(result, "z_max", "m") == 75


def test_the_verdict_does_not_rest_on_the_greatest_height():
    result = example("wind-75", z_e="100 m")  # w = 1893 Pa in the corner
    assert (result.verdict, amount(result, "z_max", "m"), result["above_75"]) == ("pass", 75, True)


def test_a_finer_and_longer_search():
    result = example("range", z_step="1 m", z_cap="150 m")
    case = {"zone": "typical", "B": "600 mm"}
    assert amount(result, "z_max", "m", wind_region="V", **case) == 39  # at 40 m, eta = 1.001
    assert amount(result, "z_max", "m", wind_region="I", **case) == 150


def test_an_entered_height_factor_leaves_no_greatest_height():
    result = example("wind-75", k_z=1.4)
    assert amount(result, "w", "Pa", zone="corner") == close(230 * 1.4 * 1.71 * 2.2 * 1.4)
    assert "z_max" not in set(result.values.name)


def test_the_corner_has_no_winter_wind():
    assert "w_winter" not in set(example("wind-75", zone="corner").values.name)


def test_a_buildings_own_inputs_do_not_move_the_range():
    result = example("range", h="20 m", d="30 m", w_frame="1 kPa")
    assert amount(result, "z_max", "m", wind_region="II", zone="corner", B="600 mm") == 50
    assert result.verdict == "none"


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("building", "pass"), ("wind-75", "pass"), ("range", "none"), ("wind-table", "none")],
)
def test_verdicts(name, verdict):
    assert example(name).verdict == verdict


@pytest.mark.parametrize(
    ("name", "inputs", "named"),
    [
        ("wind-75", {"h": "75 m", "d": "20 m"}, "либо эквивалентную высоту"),
        ("wind-75", {"d": "20 m"}, "либо эквивалентную высоту"),
        ("wind-75", {"z": "20 m"}, "либо эквивалентную высоту"),
        ("wind-75", {"z_e": "151 m"}, "до 150"),
        ("building", {"h": "151 m", "z": "30 m"}, "до 150"),
        ("building", {"z": "55 m"}, "z = 55 m"),
        ("building", {"d_along": "40 m"}, "наибольшим размером"),
        ("wind-75", {"B": "601 mm"}, "B = 601 mm"),
        ("range", {"B": ["600 mm", "250 mm"]}, "B = 250 mm"),
        ("wind-75", {"fixing": "VI"}, "fixing"),
        ("wind-75", {"gamma_f": 1.2}, "не менее 1,4"),
        ("wind-75", {"nu": 0.6}, "nu = 0.6"),
        ("wind-75", {"psi_ice": 0.2}, "psi_ice = 0.2"),
        ("wind-75", {"w_frame": "0 Pa"}, "w_frame"),
        ("range", {"z_step": "10 m"}, "z_step = 10 m"),
        ("range", {"z_cap": "155 m"}, "z_cap = 155 m"),
        ("range", {"w_0": "0.3 kPa"}, "w_0 и k_z"),
        ("wind-table", {"k_z": 1}, "w_0 и k_z"),
        ("range", {"mode": "building", "z_e": "30 m"}, "wind_region"),
        ("wind-table", {"mode": "range"}, "fixing"),
    ],
)
def test_refused_inputs(name, inputs, named):
    with pytest.raises(calc.CalcError, match=named):
        project(name).evaluate(**inputs)


def test_the_tables_have_seven_regions_and_a_building_may_stand_in_the_eighth():
    values = example("range").values
    assert len(values[values.name == "z_max"]) == 7 * 2 * 3
    assert amount(example("wind-75", wind_region="Ia"), "w", "Pa", zone="corner") == close(
        170 * 1.4125 * 1.71 * 2.2 * 1.4
    )


# No factor is 1, so each of them shows. Region III, terrain B, 30 m: halfway between the code's rows.
PINNED = {"wind_region": "III", "terrain": "B", "z_e": "30 m", "nu": 0.9, "gamma_f": 1.5}
PINNED |= {"B": "450 mm", "w_frame": "3100 Pa"}
# The source's tests: pressures in Pa without screws, and a specimen's load in N with them.
LOCAL = {"I": 980.3, "III": 1161.0} | {
    fixing: load / (0.932 * 2 * 0.45)
    for fixing, load in {"II": 2230, "IV": 2741, "V": 4461}.items()
}
CLIP = {"I": 1092.0, "III": 1634.5}


def pinned(folder, **inputs):
    return calc.load(project_of(folder, "cladding", PINNED | inputs)).evaluate()


@pytest.mark.parametrize("fixing", LOCAL)
@pytest.mark.parametrize(("zone", "c_p"), [("typical", 1.2), ("corner", 2.2)])
def test_every_utilisation_by_hand(tmp_path, fixing, zone, c_p):
    wind = 380 * (0.85 + 1.10) / 2 * (1 + (0.92 + 0.80) / 2) * c_p * 0.9 * 1.5
    limits = {"local": LOCAL[fixing], "bending": 47.3 / (0.455 * 0.45**2 / 8)}
    limits |= {"fixing_strength": CLIP[fixing]} if fixing in CLIP else {}
    expected = {name: wind / limit for name, limit in limits.items()}
    expected["frame"] = min(limits.values()) / 3100
    assert_utilisations(pinned(tmp_path, fixing=fixing, zone=zone), expected)


def test_no_check_is_left_unpinned(tmp_path):
    assert unpinned([pinned(tmp_path, fixing=fixing, zone="corner") for fixing in LOCAL]) == []

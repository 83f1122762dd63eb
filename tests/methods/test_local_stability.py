"""The checks that the older frame methods add to their sources under today's norms."""

import pytest
from free_leg import free_leg_modulus
from support import PROJECTS, amount, built, close, statuses, visible

import calc

KGF = 9.80665
UNCHECKED = "Местная устойчивость направляющей не проверена"
JOB = """
[inputs]
wind_region = "I"
terrain = "B"
zone = "typical"
g_clad = "150 Pa"
B = "600 mm"
L_1 = "1500 mm"
"""
STEEL = f"""method = "steel-frame"{JOB}
z_e = "60 m"
spans_clad = 2
scheme = 2
profile = "GO-60/40/1.2"
"""
TELESCOPIC = f"""method = "telescopic-frame"{JOB}
h = "10 m"
d = "20 m"
L = "3000 mm"
e = "16 mm"
l_x = "260 mm"
l_bracket = "180 mm"
l_insert = "120 mm"
z_lever = "50 mm"
profile = "P2"
"""
OWN = """
[[rows.profiles]]
profile = "own"
t = "1.2 mm"
A = "1.19 cm^2"
J = "4.6 cm^4"
W = "1.11 cm^3"
"""
WALLS = """
[rows]
outlines = [
{profile = "own", element = 1, x1 = "0 mm", y1 = "0 mm", x2 = "39.4 mm", y2 = "0 mm", edge = "free"},
{profile = "own", element = 2, x1 = "0 mm", y1 = "0 mm", x2 = "0 mm", y2 = "-59.4 mm", edge = "free"},
]
"""


@pytest.fixture
def job(write):
    return lambda text, **inputs: calc.load(write("p.toml", text)).evaluate(**inputs)


def used(result, check):
    return result.checks.groupby("name").utilisation.max()[check]


def said(result):
    return visible(built(result, "html")["html"])


def test_an_angle_that_passes_on_its_gross_section_fails(job):
    moment = 230e-6 * 1.3 * 1.74 * 1.2 * 1.4 * 600 * 1.25 * 1500**2 / 8
    tension = (150e-6 * 1.1 * 600 + 0.93e-3 * KGF * 1.05) * 3000 / 119
    assert free_leg_modulus(39.4, 59.4) == close(221, 0.002)  # worked by hand
    result = job(STEEL)
    assert used(result, "guide_strength") == close((tension + moment / 1110) / (22.5 * KGF))
    assert used(result, "guide_local") == close((tension + moment / 221) / (22.5 * KGF), 0.002)
    assert used(result, "guide_strength") < 0.8 < 2 < used(result, "guide_local")
    assert result.verdict == "fail"
    assert UNCHECKED not in said(result)


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        (STEEL, {"norms": "SP20-2011"}),
        (STEEL + OWN, {"profile": "own", "g_guide": "1 kgf/m"}),
        (TELESCOPIC, {}),
    ],
    ids=["the source's norms", "an own row", "a lost outline"],
)
def test_a_guide_with_no_check_says_so(job, text, inputs):
    result = job(text, **inputs)
    assert "guide_local" not in statuses(result)
    assert UNCHECKED in said(result)


def test_a_ribbed_angle_is_open_without_its_makers_modulus(job):
    ribbed = {"profile": "GO2R-50/60/1.5"}
    assert statuses(job(STEEL, **ribbed))["guide_local"] == "open"
    assert statuses(job(STEEL, **ribbed, W_ef="0.3 cm^3"))["guide_local"] == "fail"
    assert statuses(job(STEEL, **ribbed, W_ef="1 cm^3"))["guide_local"] == "pass"


def test_profiles_of_different_shapes_are_calculated_together(job):
    result = job(STEEL, profile=["GO-60/40/1.2", "TO-80/50/1.2", "PK1-66/80/1.2", "GO2R-50/60/1.2"])
    expected = free_leg_modulus(80, 49.4, plies=2)
    assert amount(result, "W_back", "mm^3", profile="TO-80/50/1.2") == close(expected)


@pytest.mark.parametrize(("zone", "share"), [("typical", 1 / 8), ("corner", 9 / 128)])
def test_a_projects_own_outline_is_checked(job, zone, share):
    """In a corner the suction's moment in the span outweighs the pressure's over the support."""
    result = job(TELESCOPIC + WALLS + OWN, profile="own", zone=zone)
    wind, weight = amount(result, "q", "N/mm"), amount(result, "N", "N")
    modulus = free_leg_modulus(39.4, 59.4, yielding=230, modulus=200_000)
    stress = weight / 119 + (share * wind * 1500**2 + weight * 16) / modulus
    assert used(result, "guide_local") == close(stress / (230 / 1.05))


def test_an_outline_of_another_area_is_refused(job):
    with pytest.raises(calc.CalcError, match="outlines"):
        job(TELESCOPIC + WALLS.replace("39.4", "9.4") + OWN, profile="own")


def test_the_washer_may_pull_through_the_heel(job):
    result = job(TELESCOPIC, d_washer="20 mm", gamma_c=0.9)
    resistance = 0.5 * 20 * 1.2 * 230 / 1.05 * 0.9
    assert used(result, "heel_pull_through") == close(amount(result, "N_anchor", "N") / resistance)
    assert "шайбой анкера не проверено" in said(job(TELESCOPIC))


def test_the_working_of_the_walls_is_printed_on_request(job):
    heading = "Выключенные участки"
    assert heading not in said(job(STEEL))
    detailed = said(job(STEEL, section_detail=True))
    assert heading in detailed
    assert "Устойчивость отгибов" not in detailed


@pytest.mark.parametrize(
    "name", ["ex_6_1", "telescopic-tower", "aluminium-office", "cladding-building", "cellular-wall"]
)
def test_an_older_method_points_to_facade(run, name):
    assert "методика facade" in run("check", PROJECTS / f"{name}.toml").out

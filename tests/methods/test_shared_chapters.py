"""The chapters of common/, in methods of a user's own."""

import pytest
from support import ROOT, amount, close

import calc

RELEASED = ROOT / "tests" / "data" / "released-steel-frame" / "project.toml"
# What release 0.1.1 gives for this project, under the 2016 and the 2011 loads code.
UTILISATIONS = {
    "anchor_pullout": (0.8611022231621253, 0.8456090393769577),
    "bracket_arm": (0.04200425506745792, 0.038703341973682005),
    "bracket_heel": (0.4071128291586815, 0.39928485255557095),
    "guide_deflection": (0.18751429763039804, 0.18388870868571422),
    "guide_strength": (0.5229269843542684, 0.5129808880394896),
    "rivet_bearing": (0.22739219792793236, 0.22301194216551684),
    "rivet_shear": (0.23786194109972883, 0.23328000668132964),
}


@pytest.mark.parametrize(("column", "norms"), [(0, "SP20-2016"), (1, "SP20-2011")])
def test_a_copy_of_a_released_method_keeps_its_numbers(column, norms):
    checks = calc.load(RELEASED).evaluate(norms=norms).checks
    expected = {name: values[column] for name, values in UTILISATIONS.items()}
    found = checks.groupby("name").utilisation.max().to_dict()
    assert found == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("chapter", "inputs", "name", "unit", "expected"),
    [
        (
            "wind",
            {"wind_region": "I", "terrain": "B", "z_e": "40 m", "zone": "corner"},
            *("w", "Pa", 230 * 1.1 * 1.8 * 2.2 * 1.4),
        ),
        ("icing", {"ice_region": "II", "z_e": "10 m"}, "i", "Pa", 0.005 * 0.6 * 900 * 9.81 * 1.8),
        ("rivet-force", {"N_w": "4 kN", "P_joint": "3 kN", "n_rivet": 2}, "N_rivet", "kN", 2.5),
    ],
)
def test_a_chapter_for_use_asks_for_all_that_it_needs(write, chapter, inputs, name, unit, expected):
    uses = "".join(f"```{{use}} common/{part}\n```\n\n" for part in ("code-2016", chapter))
    result = calc.load(write("m.md", f"# Own\n\n{uses}")).evaluate(**inputs)
    assert amount(result, name, unit) == close(expected)

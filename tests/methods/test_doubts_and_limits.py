"""What the built-in methods say of doubtful inputs, and of the limits of their verdicts."""

import json
import re
import tomllib

import numpy as np
import pytest
from support import PROJECTS, ROOT, amount, built, close, visible

import calc

FRAMES = ("steel-frame", "telescopic-frame", "aluminium-frame")
KGF = 9.80665


@pytest.fixture
def project(write):
    """Writes a method's sample project with other inputs; `None` leaves one out."""

    def lines(inputs):
        return [f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in inputs.items() if v]

    def project(method, *cases, **inputs):
        sample = ROOT / "report_src" / method / "example.toml"
        inputs = tomllib.loads(sample.read_text(encoding="utf-8"))["inputs"] | inputs
        text = [f'method = "{method}"', "[inputs]", *lines(inputs)]
        for number, case in enumerate(cases, start=1):
            text += ["[[case]]", f'name = "№{number}"', *lines(case)]
        return write("p.toml", "\n".join(text))

    return project


def plain(text):
    return " ".join(text.split())


def html_of(path, **inputs):
    return built(calc.load(path).evaluate(**inputs), "html")["html"]


def verdict_paragraph(html):
    return plain(re.search(r"<strong>[^<]* обеспечен.*?</strong>(.*?)</p>", html.decode())[1])


def utilisation(result, name):
    return result.checks.query("name == @name").utilisation.max()


HEIGHTS = [{"h": "54 m", "d": "15 m", "z": "10 m"}, {"h": "20 m", "d": "30 m"}, {"z_e": "3.5 m"}]


@pytest.mark.parametrize(
    ("method", "cases", "inputs"),
    [
        ("steel-frame", HEIGHTS, {"z_e": None}),
        ("aluminium-frame", HEIGHTS, {"z_e": None}),
        ("cladding", HEIGHTS, {"h": None, "d": None}),
        (
            "cladding",
            [{"z_cap": "50 m"}, {"z_step": "2 m"}],
            {"mode": "range", "h": None, "d": None},
        ),
        ("cellular-concrete", [{"h_ef": "130 mm"}, {"e_V": "5 mm"}], {}),
        ("telescopic-frame", [{"h": "54 m", "z_top": "10 m"}, {"h": "10 m"}], {}),
    ],
)
def test_cases_that_differ_in_height_get_a_note(project, method, cases, inputs):
    assert "№2" in visible(html_of(project(method, *cases, **inputs)))


@pytest.mark.parametrize(("d", "d_along"), [("15 m", "60 m"), ("60 m", "15 m")])
def test_wind_comes_from_any_side(project, d, d_along):
    sides = {"h": "54 m", "d": d, "d_along": d_along, "z": "15 m"}
    corner = {"zone": "corner", "scheme": 4, "L_1": "675 mm", "N_anchor_u": "2.6 kN"}
    result = calc.load(PROJECTS / "x.toml").evaluate(**sides, **corner)
    wind = 300 * 1.24 * 1.758 * 2.2 * 1.4 * 0.6 * 1.1 * 1.143 * 0.675
    weight = (14 * 1.1 * 0.6 + 1.3 * 1.05) * KGF * 3 / 5
    expected = (wind * (1 + 42 / 28) + weight * 230 / 75) / 2600
    assert utilisation(result, "anchor_pullout") == close(expected)
    for method, norms in [("aluminium-frame", "SP20-2016"), ("steel-frame", "SP20-2011")]:
        other = calc.load(project(method, z_e=None, norms=norms, **sides)).evaluate()
        assert amount(other, "z_e", "m") == 54


def test_one_bearing_bracket_takes_the_whole_weight(project):
    inputs = {"wind_region": "II", "z_e": "54 m", "ice_region": None, "zone": "typical"}
    inputs |= {"g_clad": "25 kgf/m^2", "B": "608 mm", "L_1": "650 mm", "a": "150 mm"}
    loaded = calc.load(project("steel-frame", spans_clad=1, N_anchor_u="1.6 kN", **inputs))
    wind = 300 * 1.24 * 1.758 * 1.2 * 1.4 * 0.608 * 1.143 * 0.65 * (1 + 42 / 28)
    weight = (25 * 1.1 * 0.608 + 1.68 * 1.05) * KGF * 2.9 * 230 / 75
    assert utilisation(loaded.evaluate(), "anchor_pullout") == close((wind + weight / 5) / 1600)
    one = loaded.evaluate(bearing="one")
    assert utilisation(one, "anchor_pullout") == close((wind + weight) / 1600)


def two_spans_by_hand(points, wind, weight):
    """The greatest moment in N·mm of the 3 m guide on supports at 200, 1500 and 2800 mm."""
    x = np.arange(3000) + 0.5

    def simple(forces, at=x, couple=0):  # on the outer supports alone
        top = (sum(F * (2800 - p) for p, F in forces) - couple) / 2600
        bottom = sum(F for _, F in forces) - top
        acting = [*forces, (200, -top), (2800, -bottom)]
        return couple * (at >= 200) - sum(F * np.maximum(at - p, 0) for p, F in acting)

    edges = [0, *np.convolve(points, [0.5, 0.5], "valid"), 3000]
    forces = list(zip(points, wind * np.diff(edges), strict=True))
    unit, couple = simple([(1500, 1)]), -weight * 25
    middle = simple(forces, couple=couple) @ unit / (unit @ unit)
    return abs(simple([*forces, (1500, -middle)], np.arange(3001), couple)).max()


@pytest.mark.parametrize(
    ("inputs", "points"),
    [
        ({}, [200, 1300, 1700, 2800]),
        ({"s_p": "600 mm"}, range(0, 3001, 600)),
        ({"s_p": "600 mm", "x_first": "300 mm"}, range(300, 3001, 600)),
        ({"s_p": "700 mm", "x_first": "650 mm"}, range(650, 3001, 700)),
    ],
)
def test_the_fixings_of_an_aluminium_guide(project, run, inputs, points):
    site = {"wind_region": "III", "z_e": "54 m", "ice_region": None, "zone": "corner"}
    path = project("aluminium-frame", scheme=3, B="1200 mm", **site, **inputs)
    result = calc.load(path).evaluate()
    w, weight = 380e-6 * 1.24 * 1.758 * 2.2 * 1.4, (7.24 * 1.1 * 1.2 + 1.1 * 1.05) * 3 * KGF
    stress = weight / 460 + two_spans_by_hand(points, w * 1200, weight) / 4170
    assert utilisation(result, "guide_strength") == close(stress / (13.25 * KGF), rel=1e-4)
    assert "; ".join(f"{point} мм" for point in points) in plain(run("check", path).out)
    allowed = amount(result, "w_u", "MPa")
    at_the_limit = calc.load(path).evaluate(w_0=f"{380 * allowed / w} Pa")
    assert utilisation(at_the_limit, "guide_strength") == close(1)


@pytest.mark.parametrize(
    ("method", "ice", "unit", "area", "case"),
    [
        ("steel-frame", "P_ice", "N", 2.8 * 0.6, {}),
        ("telescopic-frame", "q_ice", "N/m", 0.6, {"height_zone": 1}),
    ],
)
def test_ice_on_two_faces(project, method, ice, unit, area, case):
    loaded, face = calc.load(project(method)), 0.005 * 1.4 * 0.6 * 900 * 9.81 * 1.8 * area
    assert amount(loaded.evaluate(), ice, unit, **case) == close(face)
    assert amount(loaded.evaluate(ice_faces=2), ice, unit, **case) == close(2 * face)


def test_ice_on_two_faces_of_a_cassette(project):
    result = calc.load(project("aluminium-frame")).evaluate(ice_faces=2)
    ice = amount(result, "P_ice", "N") - amount(result, "P", "N")
    assert ice == close(2 * 0.005 * 1.5 * 0.6 * 900 * 9.81 * 1.8 * 1.25 * 3)


ON_EVERY_FRAME = {
    "nu": (0.65, "корреляции"),
    "gamma_f": (1.2, "по ветровой нагрузке"),
    "gamma_n": (0.8, "КС-1"),
    "gamma_clad": (1.01, "по весу облицовки"),
    "gamma_guide": (1.01, "по весу направляющей"),
    "gamma_ice": (1.3, "по гололёдной нагрузке"),
    "mu_2": (0.3, "обледеневающей"),
    "rho_ice": ("800 kg/m^3", "Плотность льда"),
    "k_ice": (0.8, "стенки гололёда"),
    "w_0": ("0.15 kPa", "ветровое давление"),
}
DOUBTS = [
    *((method, {}, ON_EVERY_FRAME) for method in FRAMES),
    ("steel-frame", {}, {"k_z": (0.5, "по высоте"), "psi_ice": (0.25, "Доля ветровой")}),
    ("steel-frame", {"norms": "SP20-2011"}, {"k_z": (0.5, "по высоте"), "nu": (0.7, "корреляции")}),
    ("steel-frame", {}, {"h": ("54 m", "меньше, чем следует"), "d": ("60 m", "Заданная")}),
    ("steel-frame", {"ice_region": None}, {"z_e": ("260 m", "выше 250")}),
    ("steel-frame", {}, {"e_2": ("0 mm", "e_2 меньше"), "e_3": ("200 mm", "e_3 не меньше")}),
    ("steel-frame", {}, {"e_5": ("200 mm", "e_5 не меньше")}),
    ("steel-frame", {}, {"e_2": ("5 mm", "за кромку пяты")}),
    ("steel-frame", {}, {"N_anchor_u": (["9 kN", "11 kN"], "а не разрушающая нагрузка")}),
    ("telescopic-frame", {"concrete": None}, {"N_Rd": (["9 kN", "11 kN"], "а не разрушающая")}),
    ("telescopic-frame", {}, {"gamma_c": (1.1, "условий работы"), "n_f": (100, "1/200")}),
    ("telescopic-frame", {}, {"gamma_m_rivet": (1.1, "заклёпочного")}),
    ("aluminium-frame", {"norms": "SNiP-85"}, {"gamma_f": (1.2, "1,4"), "k_z": (1.1, "по высоте")}),
    ("aluminium-frame", {"mode": "range"}, {"nu": (0.7, "корреляции"), "n_f": (100, "1/200")}),
    ("aluminium-frame", {}, {"cladding": ("плитка", "по таблице для кассет")}),
    ("cladding", {}, {"nu": (0.7, "корреляции"), "w_0": ("0.15 kPa", "ветровое давление")}),
]


@pytest.mark.parametrize(("method", "base", "doubts"), DOUBTS)
def test_a_doubtful_value_draws_a_remark(project, run, method, base, doubts):
    sound = plain(run("check", project(method, **base)).err)
    done = run("check", project(method, **base | {n: value for n, (value, _) in doubts.items()}))
    assert done.status != 2
    for _, words in doubts.values():
        assert words in plain(done.err)
        assert words not in sound


@pytest.mark.parametrize("name", ["x", "aluminium-office", "cladding-building", "steel-heights"])
def test_a_sound_project_is_silent(run, name):
    done = run("check", PROJECTS / f"{name}.toml")
    assert (done.status, done.err) == (0, "")


def test_remarks_open_the_conclusion():
    note = visible(html_of(PROJECTS / "x.toml", nu=0.65, N_anchor_u=["9 kN", "11 kN"]))
    opening = note.partition("Заключение")[2].partition("элементов обеспечены")[0]
    assert "Замечание. Коэффициент корреляции" in opening
    assert "а не разрушающая нагрузка" in opening


def test_the_verdicts_own_paragraph_has_its_limits():
    html = html_of(PROJECTS / "x.toml", z="15 m", cladding="керамогранит")
    for words in (
        "до высоты 15 м",
        "делят вес между собой",
        "п. 4.3 СП 522",
        "устойчивость",
        "срез анкера",
    ):
        assert words in verdict_paragraph(html)
    assert "Облицовка — керамогранит." in visible(html)
    assert "панел" not in visible(html).partition("Заключение")[0].partition("Рассчитана")[2]


@pytest.mark.parametrize("method", [*FRAMES, "cladding", "cellular-concrete"])
def test_no_command_gives_a_bare_verdict(project, run, method):
    assert "Не проверялись: " in run("check", project(method)).out


def test_the_facade_zoned_by_height(run):
    result = calc.load(PROJECTS / "steel-heights.toml").evaluate()
    assert np.ravel(amount(result, "z_e", "m")).tolist() == [18, 18, 36, 36, 54, 54]
    said = run("check", PROJECTS / "steel-heights.toml").out
    assert "с одним несущим кронштейном на направляющей" in said
    assert "одной стороне" not in said


def test_new_marks_the_levers_and_the_anchor(run, tmp_path):
    run("new", "p.toml", "--method", "steel-frame")
    marked = re.findall(r"УСЛОВНОЕ ЗНАЧЕНИЕ.*\n(\w+) =", (tmp_path / "p.toml").read_text("utf-8"))
    assert set(marked) == {"e_1", "e_2", "e_1a", "e_3", "e_4", "e_5", "N_anchor_u"}


def test_released_chapters_need_and_take_no_new_names(write):
    chapters = "code-2016 site height wind-pressure wind-height wind-peak ice-2016 ice"
    text = "".join(f"```{{include}} common/{name}\n```\n\n" for name in chapters.split())
    own = "".join(f"{name} = 2  # Own\n" for name in ("c_p", "d_max", "d_along", "ice_faces"))
    method = write("m.md", f'# Own\n\n{text}```{{calc}}\n{own}ice_region = "II"  # Ice\n```\n')
    result = calc.load(method).evaluate(wind_region="I", terrain="B", h="90 m", d="30 m", z="40 m")
    assert amount(result, "w", "Pa") == close(230 * 1.1 * 1.8 * 2 * 1.4)

"""The notes of the five older methods, read with a calculator: only printed figures are used."""

import re
from functools import cache

import pytest
from support import PROJECTS, built, close, html_table, pdf_text, visible

import calc

NOTES = ["x", "telescopic-tower", "aluminium-office", "cladding-building", "cellular-wall"]


@cache
def page(name):
    return built(calc.load(PROJECTS / f"{name}.toml").evaluate(), "html")["html"].decode()


@cache
def paper(name):
    """The text without spaces, and without the lines that wait for the case switch."""
    shown = re.sub(r'(?s)<div class="line" [^>]*data-spare>.*?</div></div></div>', "", page(name))
    return visible(shown.encode()).replace(" ", "")


def number(text):
    return float(text.replace(",", ".").replace("−", "-"))


def after(name, words):
    """The first number after these words."""
    return number(re.search(re.escape(words.replace(" ", "")) + r"(−?\d+(,\d+)?)", paper(name))[1])


def walls(name, side):
    """Yields each wall's b, t_e, u_a, u_b, η, η_0 and u_i."""
    count = 0
    for row in html_table(page(name), "Стенки эффективного сечения"):
        count = len(row[0].split(",")) if len(row) == 12 else count
        if row[-11] == side:
            yield from [[number(text) for text in (*row[-10:-6], *row[-3:])]] * count


@pytest.mark.parametrize("name", NOTES[:2])
@pytest.mark.parametrize(("side", "symbol"), [("облицовки", "Wобл,к"), ("стены", "Wст,к")])
def test_an_effective_modulus_follows_from_the_table_of_walls(name, side, symbol):
    strips, far = [], 0
    for b, t, u_a, u_b, lost, start, u_i in walls(name, f"сжатие у {side}"):
        far = max(far, u_i)
        for first, last in ((0, start), (start + lost, 1)):
            ends = [u_a + (u_b - u_a) * share for share in (first, last)]
            strips.append((b * t * (last - first), sum(ends) / 2, ends[1] - ends[0]))
    centre = sum(area * u for area, u, _ in strips) / sum(area for area, _, _ in strips)
    inertia = sum(area * ((u - centre) ** 2 + depth**2 / 12) for area, u, depth in strips)
    printed = re.search(rf"{symbol}\)=min\([^;]*;([\d,]+)см³", paper(name))[1]
    assert number(printed) == close(inertia / far / 1000, rel=1e-3)


def start_of_curve(name):
    """The place of the greatest deflection, and f_0 + φ_0·x there, in mm."""
    x = after(name, "координата наибольшего прогиба xf=")
    return x, after(name, "Прогиб начала балки f0=") + x * after(name, "начала балки φ0=")


def test_the_towers_deflection_follows_from_its_equation():
    x, straight = start_of_curve("telescopic-tower")
    bent = (x**4 / 24 - 668.8 * (x - 150) ** 3 / 6) / (200000 * 54818)
    assert after("telescopic-tower", "между опорами f1=") == close(straight + bent, rel=1e-3)


def test_aluminiums_deflection_follows_from_its_equation():
    x, straight = start_of_curve("aluminium-office")
    bent = (1280 * (x - 395) ** 3 - 984.1 * (x - 195) ** 3) / (6 * 68647 * 133000)
    assert after("aluminium-office", "прогиб в пролёте f=") == close(straight + bent, rel=1e-3)


def test_aluminium_prints_the_coefficients_that_it_cites():
    rows = html_table(page("aluminium-office"), r"точек крепления[^<]*<span[^>]*>.{0,40}?")
    assert ["4", "1", "0", "1", "1", "0,5", "0"] in rows


def test_a_couple_on_the_beam_has_the_digits_of_its_formula():
    assert "+(−0,01105кН·м)" in paper("aluminium-office")
    assert "0,01104" not in paper("aluminium-office")


def test_a_symmetric_beam_has_symmetric_ordinates():
    """The exact shear is 0.51875 kN, a tie that the solver's noise must not decide."""
    result = calc.load(PROJECTS / "telescopic-tower.toml").evaluate()
    text = pdf_text(built(result, "pdf")["pdf"])
    assert (text.count("0,5188"), text.count("0,5187")) == (2, 0)


def test_long_names_of_cases_head_one_table_rather_than_crowd_several():
    assert paper("telescopic-tower").count("Направляющая:значенияпорасчётнымслучаям") == 1


def test_the_summary_explains_a_utilisation_that_a_calculator_would_round_down():
    """115.4 / 220.6 is 0.523."""
    assert "Сводкапроверок(использованиеокругленовверх)" in paper("x")
    assert after("x", "(5.6)") == 0.53


def test_the_cladding_shows_the_step_that_fails():
    load = 0.38 * (1.30 + 0.15 / 4) * (1 + 0.74 - 0.04 / 4) * 2.2 * 1.4
    assert "призначении65мусловиенарушается" in paper("cladding-building")
    assert after("cladding-building", "⋅2,2⋅1⋅1,4=") == close(load, rel=1e-3)


@pytest.mark.parametrize("name", NOTES)
def test_each_norm_that_is_named_is_in_the_references(name):
    body, _, references = paper(name).rpartition("Списоклитературы")
    named = set(re.findall(r"СП\d+\.\d+\.\d{4}|ГОСТ\d+-\d{4}", body))
    assert {norm for norm in named if norm not in references} == set()


@pytest.mark.parametrize("name", NOTES)
def test_no_two_figures_or_tables_share_a_caption(name):
    found = re.findall(r"(?s)<(?:fig)?caption[^>]*>(.*?)</(?:fig)?caption>", page(name))
    captions = [re.sub(r"<[^>]*>", "", one).partition("—")[2] for one in found]
    assert len(set(captions)) == len(captions) > 5


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("x", "Наибольший размер здания в плане"),
        ("x", "section_detail"),
        ("telescopic-tower", "заклёпки растяжению"),
        ("aluminium-office", "площадь стенки"),
        ("aluminium-office", "[отсос]"),
        ("cellular-wall", "Масса заделанной"),
        ("cellular-wall", "армирование: да"),
    ],
)
def test_unused_values_and_the_programs_words_stay_off_the_paper(name, words):
    assert words.replace(" ", "") not in paper(name)

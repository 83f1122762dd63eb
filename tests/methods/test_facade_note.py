"""What an expert finds in the porcelain note."""

import re

import pytest
from support import PROJECTS, built, close, html_table, visible

import calc


@pytest.fixture(scope="module")
def page():
    return built(calc.load(PROJECTS / "facade-porcelain.toml").evaluate(), "html")["html"].decode()


def test_both_brackets_stand_in_one_table_with_their_steel_by_name(page):
    rows = {row[0]: row[2:] for row in html_table(page, r"Кронштейны[^\n]*?выборка[^\n]*?")}
    assert rows["Число заклёпок"] == ["4", "2"]
    assert rows["Материал кронштейна"] == ["08пс ХП, ПК"]


def test_the_table_of_bands_is_printed_once_and_has_only_loads(page):
    assert len(re.findall(r"<caption>[^<]*Пояс\b", page)) == 1
    assert [len(row) for row in html_table(page, "Пояс")] == [8, 8, 8]


def test_no_name_of_the_program_is_printed(page):
    text = visible(page.encode()).replace(" ", "")
    assert not re.findall("08ps|,test|числострок|Wст=Wст", text)


def test_the_decision_is_one_table_even_where_the_spans_never_differ():
    page = built(calc.load(PROJECTS / "facade-slabs.toml").evaluate(), "html")["html"].decode()
    assert len(re.findall("<caption>[^<]*Принятые решения", page)) == 1
    assert [row[3:5] for row in html_table(page, "Принятые решения по участкам")] == [
        ["1", "3000"]
    ] * 2


def test_each_bracket_has_its_own_greatest_stresses(page):
    bearing, support, *_ = html_table(page, "Наибольшие значения[^<]*?")
    arm = 698.3 / 470 + 698.3 * 10 / 450 + 556.8 * 180 / 16500  # N/A + N·e_w/W_2 + P·e/W_1
    assert bearing[1] == "несущий" and float(bearing[7].replace(",", ".")) == close(arm, 1e-3)
    assert support[0] == "опорный" and "64,18" in support


def test_the_wind_has_four_digits(page):
    assert not re.findall(r"\b1,\d{4,}\sкПа", visible(page.encode()))


def test_only_the_norm_of_its_own_metal_is_cited(page):
    assert "СП 260" in visible(page.encode()) and "СП 128" not in visible(page.encode())
